//! The geomagnetic field: IGRF-14 (IAGA, doi:10.5281/zenodo.14012302) to degree 8.
//!
//! Higher degrees turn the field by well under a degree at orbital height.

use glam::{DQuat, DVec3};

use super::time::Utc;

const DEGREE: usize = 8;
const TERMS: usize = DEGREE * (DEGREE + 3) / 2;
const REFERENCE_RADIUS_KM: f64 = 6371.2;
const YEARS: [f64; 5] = [1980.0, 2000.0, 2010.0, 2020.0, 2030.0];

/// One row for each degree n ≥ 1 and order m ≤ n, holding g and h at each of `YEARS`.
const GAUSS_NT: [[f32; 10]; TERMS] = [
    [-29992., 0., -29619., 0., -29497., 0., -29403., 0., -29287., 0.],
    [-1956., 5604., -1728., 5186., -1586., 4944., -1451., 4653., -1360., 4438.],
    [-1997., 0., -2268., 0., -2396., 0., -2500., 0., -2612., 0.],
    [3027., -2129., 3068., -2482., 3026., -2709., 2982., -2992., 2924., -3270.],
    [1663., -200., 1671., -458., 1668., -576., 1677., -735., 1607., -870.],
    [1281., 0., 1340., 0., 1340., 0., 1363., 0., 1353., 0.],
    [-2180., -336., -2288., -228., -2327., -160., -2381., -82., -2426., -38.],
    [1251., 271., 1252., 293., 1232., 252., 1236., 242., 1246., 237.],
    [833., -252., 714., -491., 634., -537., 526., -543., 375., -569.],
    [938., 0., 932., 0., 913., 0., 903., 0., 886., 0.],
    [782., 212., 787., 273., 809., 286., 809., 282., 788., 272.],
    [398., -257., 250., -232., 167., -211., 86., -158., 27., -114.],
    [-419., 53., -403., 120., -357., 164., -309., 200., -254., 220.],
    [199., -297., 111., -304., 89., -310., 47., -350., -22., -396.],
    [-218., 0., -219., 0., -231., 0., -234., 0., -230., 0.],
    [357., 46., 351., 44., 357., 45., 363., 48., 376., 43.],
    [261., 150., 222., 172., 200., 189., 188., 208., 187., 230.],
    [-74., -151., -130., -133., -141., -118., -141., -121., -135., -120.],
    [-162., -78., -169., -39., -163., 0., -151., 32., -130., 51.],
    [-48., 92., -13., 106., -8., 101., 14., 99., 26., 116.],
    [48., 0., 72., 0., 73., 0., 66., 0., 63., 0.],
    [66., -15., 68., -17., 69., -21., 66., -19., 62., -17.],
    [42., 93., 74., 64., 76., 44., 73., 25., 81., 9.],
    [-192., 71., -161., 65., -141., 62., -122., 53., -110., 47.],
    [4., -43., -6., -61., -23., -66., -36., -64., -45., -56.],
    [14., -2., 17., 1., 13., 3., 14., 9., 17., 14.],
    [-108., 17., -90., 44., -78., 55., -65., 68., -56., 77.],
    [72., 0., 79., 0., 80., 0., 81., 0., 79., 0.],
    [-59., -82., -74., -65., -75., -58., -77., -52., -77., -46.],
    [2., -27., 0., -24., -5., -21., -8., -17., -9., -12.],
    [21., -5., 33., 6., 45., 7., 56., 2., 62., -4.],
    [-12., 16., 9., 24., 14., 25., 16., 24., 15., 24.],
    [1., 18., 7., 15., 10., 7., 6., -2., -2., -12.],
    [11., -23., 7., -25., 2., -28., -7., -27., -15., -23.],
    [-2., -10., -1., -6., 5., -3., 10., -2., 19., -4.],
    [18., 0., 24., 0., 24., 0., 24., 0., 23., 0.],
    [6., 7., 7., 12., 8., 11., 10., 8., 12., 6.],
    [0., -18., -9., -22., -14., -20., -17., -15., -18., -11.],
    [-11., 4., -8., 8., -6., 12., 0., 13., 4., 10.],
    [-7., -22., -17., -22., -19., -17., -21., -12., -22., -8.],
    [4., 9., 9., 16., 12., 17., 15., 15., 18., 10.],
    [3., 16., 7., 9., 11., 7., 14., 4., 15., -2.],
    [6., -13., -8., -15., -14., -11., -17., -7., -17., -4.],
    [-1., -15., -7., -2., -4., 2., 0., 3., 2., 5.],
];

/// The model frozen at one date; it turns by about a tenth of a degree a year.
#[derive(Clone, Debug)]
pub struct Field([(f64, f64); TERMS]);

impl Field {
    pub fn at_date(date: Utc) -> Self {
        let year = (2000.0 + date.days_since_j2000() / 365.25).clamp(1960.0, 2045.0);
        let i = YEARS[1..4].iter().filter(|&&knot| knot <= year).count();
        let share = (year - YEARS[i]) / (YEARS[i + 1] - YEARS[i]);
        let between = |a: f32, b: f32| f64::from(a) + share * f64::from(b - a);
        Self(GAUSS_NT.map(|row| (between(row[2 * i], row[2 * i + 2]), between(row[2 * i + 1], row[2 * i + 3]))))
    }

    /// The unit vector along the field.
    pub fn direction(&self, position_km: DVec3, time: Utc) -> DVec3 {
        let up = position_km.normalize();
        let right_ascension_rad = up.y.atan2(up.x);
        let longitude_rad = right_ascension_rad - time.sidereal_rad();
        // The east component divides by sin θ, so stay a hair away from the poles.
        let (sin, cos) = (up.truncate().length().max(1e-9), up.z);
        let ratio = REFERENCE_RADIUS_KM / position_km.length();

        let (mut b_up, mut b_south, mut b_east) = (0.0, 0.0, 0.0);
        // Schmidt-normalised Legendre functions P(n, m) and their derivatives in colatitude.
        let mut diagonal = (1.0, 0.0);
        for m in 0..=DEGREE {
            let order = m as f64;
            if m > 0 {
                let scale = if m == 1 { 1.0 } else { (1.0 - 0.5 / order).sqrt() };
                diagonal = (scale * sin * diagonal.0, scale * (sin * diagonal.1 + cos * diagonal.0));
            }
            let (sin_m, cos_m) = (order * longitude_rad).sin_cos();
            let ((mut p, mut dp), mut before) = (diagonal, (0.0, 0.0));
            for n in m..=DEGREE {
                let degree = n as f64;
                if n > 0 {
                    let (g, h) = self.0[n * (n + 1) / 2 - 1 + m];
                    let falloff = ratio.powi(n as i32 + 2);
                    b_up += falloff * (degree + 1.0) * (g * cos_m + h * sin_m) * p;
                    b_south -= falloff * (g * cos_m + h * sin_m) * dp;
                    b_east += falloff * order * (g * sin_m - h * cos_m) * p / sin;
                }
                // √((n+1)² − m²) P(n+1) = (2n + 1) cos θ P(n) − √(n² − m²) P(n−1)
                let (back, ahead) =
                    ((degree.powi(2) - order.powi(2)).sqrt(), ((degree + 1.0).powi(2) - order.powi(2)).sqrt());
                let odd = 2.0 * degree + 1.0;
                let next = (odd * cos * p - back * before.0, odd * (cos * dp - sin * p) - back * before.1);
                (before, p, dp) = ((p, dp), next.0 / ahead, next.1 / ahead);
            }
        }
        let east = DQuat::from_rotation_z(right_ascension_rad) * DVec3::Y;
        (b_up * up + b_south * east.cross(up) + b_east * east).normalize()
    }
}
