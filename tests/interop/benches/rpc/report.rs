//! Prints tables as they are measured, and the ratios at the end.

/// A figure that is tracked, by which way is good.
#[derive(Clone, Copy)]
pub(crate) enum Ratio {
    HigherIsBetter(&'static str),
    LowerIsBetter(&'static str),
}

#[derive(Default)]
pub(crate) struct Report {
    ratios: Vec<(&'static str, f64)>,
}

impl Report {
    /// Of several values for one ratio, such as a read's and a write's, the worst counts.
    pub(crate) fn ratio(&mut self, ratio: Ratio, value: f64) {
        let (name, worse): (_, fn(f64, f64) -> f64) = match ratio {
            Ratio::HigherIsBetter(name) => (name, f64::min),
            Ratio::LowerIsBetter(name) => (name, f64::max),
        };
        assert!(value.is_finite(), "{name} is {value}");
        match self.ratios.iter_mut().find(|(known, _)| *known == name) {
            Some((_, so_far)) => *so_far = worse(*so_far, value),
            None => self.ratios.push((name, value)),
        }
    }

    pub(crate) fn finish(self) {
        println!();
        for (name, value) in self.ratios {
            println!("ratio {name} {value:.3}");
        }
    }
}

pub(crate) fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}");
    line("", columns.iter().map(ToString::to_string));
}

pub(crate) fn row(label: &str, figures: &[f64]) {
    let cell = |figure: &f64| {
        let decimals = usize::from(*figure < 1000.0 && figure.fract() > 0.0);
        format!("{figure:.decimals$}")
    };
    line(label, figures.iter().map(cell));
}

fn line(label: &str, cells: impl Iterator<Item = String>) {
    print!("  {label:<28}");
    cells.for_each(|cell| print!("{cell:>13}"));
    println!();
}
