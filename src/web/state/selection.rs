//! Which part of the mission is being looked at. None of it is saved or undone.

use leptos::prelude::*;

use crate::mission::{Mission, Purpose, Satellite};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Schedule,
    Budget,
    Passes,
    Downlink,
    Imaging,
    Explore,
}

/// Of Explore.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Page {
    Why,
    Studies,
    Solver,
}

impl Tab {
    pub fn of(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Schedule | Purpose::All => Self::Schedule,
            Purpose::Downlink => Self::Downlink,
            Purpose::Imaging => Self::Imaging,
        }
    }

    /// What a mission opens on. One with loads and nothing to plan is a budget.
    pub fn first_for(mission: &Mission) -> Self {
        let is_budget = |it: &Satellite| !it.loads.is_empty() && mission.tasks_of(it).next().is_none();
        if mission.purpose == Purpose::Schedule && mission.satellites.iter().all(is_budget) {
            Self::Budget
        } else {
            Self::of(mission.purpose)
        }
    }

    /// What the tab plans, if anything.
    pub fn purpose(self) -> Option<Purpose> {
        match self {
            Self::Schedule => Some(Purpose::Schedule),
            Self::Downlink => Some(Purpose::Downlink),
            Self::Imaging => Some(Purpose::Imaging),
            Self::Budget | Self::Passes | Self::Explore => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Selection {
    /// A planner's tab is the mission's purpose, so that a link opens on it.
    pub tab: RwSignal<Tab>,
    pub explored: RwSignal<Page>,
    /// The one that the editor and the charts show.
    pub satellite: RwSignal<usize>,
    /// Whether an edit of that satellite is repeated on the others that were like it.
    pub edit_all: RwSignal<bool>,
}

impl Selection {
    pub fn new(mission: &Mission) -> Self {
        Self {
            tab: RwSignal::new(Tab::first_for(mission)),
            explored: RwSignal::new(Page::Why),
            satellite: RwSignal::new(0),
            edit_all: RwSignal::new(true),
        }
    }

    /// Must come before the mission changes, so that no view looks for a satellite that is gone.
    pub fn follow(self, before: &Mission, after: &Mission) {
        if self.satellite.get_untracked() >= after.satellites.len() {
            self.satellite.set(0);
        }
        if after.purpose != before.purpose {
            self.tab.set(Tab::of(after.purpose));
        }
    }
}
