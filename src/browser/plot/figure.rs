//! What a plot shows, as plain data.

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub(super) title: String,
    pub(super) summary: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) paper: bool,
    pub(super) has_axes: bool,
    pub(super) layers: Vec<Layer>,
    pub(super) cells: Option<HeatCells>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    pub(super) range: Option<(f32, f32)>,
    pub(super) log: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub(super) name: String,
    pub(super) mark: Mark,
    pub(super) ink: usize,
    pub(super) points: Vec<[f32; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line,
    Bold,
    Dashed,
    /// For many lines over one another.
    Faint,
    Dots,
    /// Evenly spaced, standing on zero.
    Bars,
    /// Each point is the two ends of a shaded stretch of the x axis.
    Spans,
}

/// A heat map's values, one row after another.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct HeatCells {
    pub columns: Vec<String>,
    pub rows: Vec<String>,
    pub values: Vec<f32>,
}

impl Figure {
    /// The `summary` says in words what the plot shows.
    pub fn new(title: impl Into<String>, summary: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            summary: summary.into(),
            x,
            y,
            paper: false,
            has_axes: true,
            layers: Vec::new(),
            cells: None,
        }
    }

    pub fn heat_map(
        title: impl Into<String>,
        summary: impl Into<String>,
        [x_label, y_label]: [&str; 2],
        columns: Vec<String>,
        rows: Vec<String>,
        values: Vec<f32>,
    ) -> Self {
        let cells = Some(HeatCells { columns, rows, values });
        Self { cells, ..Self::new(title, summary, Axis::new(x_label), Axis::new(y_label)) }
    }

    /// Rules it like ECG paper.
    #[must_use]
    pub fn on_paper(self) -> Self {
        Self { paper: true, ..self }
    }

    /// Gives the whole canvas to the layers, with no legend, ticks or labels.
    #[must_use]
    pub fn without_axes(self) -> Self {
        Self { has_axes: false, ..self }
    }

    /// Adds a layer on top. Each distinct name gets one entry in the legend.
    #[must_use]
    pub fn with(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }
}

impl Axis {
    /// It fits the data unless it is given a range.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), range: None, log: false }
    }

    #[must_use]
    pub fn range(self, low: f32, high: f32) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    #[must_use]
    pub fn log(self) -> Self {
        Self { log: true, ..self }
    }
}

impl Layer {
    /// A point that is not finite breaks a line.
    pub fn new(name: impl Into<String>, mark: Mark, points: Vec<[f32; 2]>) -> Self {
        Self { name: name.into(), mark, ink: 0, points }
    }

    pub fn sampled(name: impl Into<String>, mark: Mark, values: &[f32], first_x: f32, step_x: f32) -> Self {
        Self::new(
            name,
            mark,
            values.iter().enumerate().map(|(index, &y)| [first_x + index as f32 * step_x, y]).collect(),
        )
    }

    /// Picks the style sheet's `--plot-ink-N`.
    #[must_use]
    pub fn ink(self, ink: usize) -> Self {
        Self { ink, ..self }
    }
}
