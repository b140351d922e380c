//! Colours: one for each instance, all equally light.

use anstyle::{Ansi256Color, Style};

/// What a picture is drawn on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Theme {
    /// Dark ink on a white card, which is readable on any page.
    #[default]
    Light,
    /// Light ink, and no background.
    Dark,
}

impl Theme {
    pub(super) fn ink(self) -> &'static str {
        match self {
            Theme::Light => "#1f2328",
            Theme::Dark => "#e6e8eb",
        }
    }

    pub(super) fn fault(self) -> &'static str {
        match self {
            Theme::Light => "#cf222e",
            Theme::Dark => "#ff7b72",
        }
    }

    /// Steps of the golden angle never repeat a hue, and keep neighbours far apart.
    pub(super) fn instance(self, instance: usize) -> [u8; 3] {
        let (lightness, chroma) = match self {
            Theme::Light => (0.52, 0.14),
            Theme::Dark => (0.79, 0.12),
        };
        let hue = (270.0 + 137.508 * instance as f64).to_radians();
        oklab_to_srgb(lightness, chroma * hue.cos(), chroma * hue.sin())
    }
}

/// The conversion that defines Oklab (Ottosson 2020).
fn oklab_to_srgb(lightness: f64, a: f64, b: f64) -> [u8; 3] {
    let cones = [(0.396338, 0.215804), (-0.105561, -0.063854), (-0.089484, -1.291486)];
    let [long, medium, short] = cones.map(|(of_a, of_b)| (lightness + of_a * a + of_b * b).powi(3));
    let channels =
        [[4.076742, -3.307712, 0.230970], [-1.268438, 2.609757, -0.341319], [-0.004196, -0.703419, 1.707615]];
    channels.map(|weights| {
        let linear = (weights[0] * long + weights[1] * medium + weights[2] * short).clamp(0.0, 1.0);
        let encoded =
            if linear <= 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        (encoded * 255.0).round() as u8
    })
}

/// Mid-tones of the 256 colours that every terminal has; after twelve instances they repeat.
pub(super) fn terminal(instance: Option<usize>) -> Style {
    const COLOURS: [u8; 12] = [33, 166, 35, 134, 136, 37, 168, 70, 99, 173, 31, 127];
    Style::new().fg_color(instance.map(|instance| Ansi256Color(COLOURS[instance % COLOURS.len()]).into()))
}
