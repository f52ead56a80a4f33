//! The templates of timed commands: text with fields in braces.

/// What a template may ask for.
pub const FIELDS: [&str; 10] =
    ["satellite", "task", "mode", "station", "target", "lat_deg", "lon_deg", "duration_s", "time", "unix_s"];

/// The text before the first field, the field's name, and the text after it. Braces round anything but one word are
/// plain text, so that a command may be JSON.
fn first_field(template: &str) -> Option<(&str, &str, &str)> {
    template.match_indices('{').find_map(|(place, _)| {
        let (name, rest) = template[place + 1..].split_once('}')?;
        let is_word = !name.is_empty() && name.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '_');
        is_word.then_some((&template[..place], name, rest))
    })
}

pub fn unknown_field(mut template: &str) -> Option<&str> {
    while let Some((_, name, rest)) = first_field(template) {
        if !FIELDS.contains(&name) {
            return Some(name);
        }
        template = rest;
    }
    None
}

/// What is filled in is never read again, so a name that holds a field stays as it is.
pub fn fill(mut template: &str, value_of: &dyn Fn(&str) -> String) -> String {
    let mut text = String::new();
    while let Some((before, name, rest)) = first_field(template) {
        text = text + before + &value_of(name);
        template = rest;
    }
    text + template
}
