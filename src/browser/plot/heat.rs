//! A grid of shaded cells.

use super::{
    Figure,
    figure::HeatCells,
    pen::{Area, LINE, Pen},
};
use crate::signal::vector::extremes;

const INK: usize = 2;
/// The lowest value above zero is still this visible.
const LEAST_OPACITY: f64 = 0.12;
const LONGEST_COLUMN_LABEL: f64 = 90.0;

pub fn draw(pen: &Pen, figure: &Figure, cells: &HeatCells, area: Area) {
    let widest = |labels: &[String]| labels.iter().map(|label| pen.width_of(label)).fold(0.0, f64::max);
    let row_room = widest(&cells.rows).min(0.45 * (area.right - area.left));
    let left = area.left + LINE + 8.0 + row_room;
    let width = (area.right - left) / cells.columns.len() as f64;
    let upright = widest(&cells.columns) > width - 4.0;
    let column_room = if upright { widest(&cells.columns).min(LONGEST_COLUMN_LABEL) } else { LINE };
    let frame =
        Area { left, top: area.top + LINE + 6.0, right: area.right, bottom: area.bottom - LINE - 6.0 - column_room };
    let height = (frame.bottom - frame.top) / cells.rows.len() as f64;
    let cell = |index: usize| {
        let (row, column) = (index / cells.columns.len(), index % cells.columns.len());
        let (left, top) = (left + column as f64 * width, frame.top + row as f64 * height);
        let gap = if width.min(height) > 8.0 { 1.0 } else { 0.0 };
        Area { left, top, right: left + width - gap, bottom: top + height - gap }
    };

    let (low, high) = extremes(&cells.values);
    let share = |value: f32| if low < high { f64::from((value - low) / (high - low)) } else { 1.0 };
    pen.colour("grid", 0.3);
    pen.fill(frame);
    pen.ink(INK, 1.0);
    for (index, &value) in cells.values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
        shade(pen, cell(index), share(value));
    }
    key(pen, [low, high], Area { bottom: area.top + LINE, ..area });

    if width >= 24.0 && height >= 13.0 {
        for (index, &value) in cells.values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
            let (cell, decimals) = (cell(index), usize::from(width >= 40.0));
            pen.colour(if share(value) > 0.6 { "ground" } else { "ink-0" }, 1.0);
            pen.write(
                &format!("{value:.decimals$}"),
                cell.left.midpoint(cell.right),
                cell.top.midpoint(cell.bottom),
                "center",
            );
        }
    }

    pen.label_axes([&figure.x.label, &figure.y.label], frame, area);
    let every = |px: f64| ((12.0 / px).ceil() as usize).max(1);
    for (row, label) in cells.rows.iter().enumerate().step_by(every(height)) {
        pen.write(&pen.shorten(label, row_room), left - 5.0, frame.top + (row as f64 + 0.5) * height, "right");
    }
    for (column, label) in cells.columns.iter().enumerate().step_by(every(width)) {
        let x = left + (column as f64 + 0.5) * width;
        if upright {
            pen.write_upright(&pen.shorten(label, column_room), x, frame.bottom + 4.0, "right");
        } else {
            pen.write(label, x, frame.bottom + LINE / 2.0 + 3.0, "center");
        }
    }
}

fn shade(pen: &Pen, area: Area, share: f64) {
    pen.context.set_global_alpha(LEAST_OPACITY + (1.0 - LEAST_OPACITY) * share);
    pen.fill(area);
}

/// The range of shades, at the right of `line`.
fn key(pen: &Pen, [low, high]: [f32; 2], line: Area) {
    const STEPS: usize = 10;
    const STEP: f64 = 8.0;
    if low >= high {
        return;
    }
    let [low, high] = [low, high].map(|value| format!("{value:.1}"));
    let start = line.right - pen.width_of(&high) - 5.0 - STEP * STEPS as f64;
    for step in 0..STEPS {
        let left = start + step as f64 * STEP;
        shade(
            pen,
            Area { left, top: line.top + 3.0, right: left + STEP, bottom: line.bottom - 3.0 },
            step as f64 / (STEPS - 1) as f64,
        );
    }
    pen.colour("text", 1.0);
    pen.write(&low, start - 5.0, line.top.midpoint(line.bottom), "right");
    pen.write(&high, line.right, line.top.midpoint(line.bottom), "right");
}
