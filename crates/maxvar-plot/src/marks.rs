//! Drawing a panel's lines: all the spreads first, so that none hides a line.

use crate::canvas::{At, Canvas, Drawn};
use crate::frame::Frame;
use crate::{Line, Mark, Panel};

pub(crate) fn draw(canvas: &Canvas<'_>, frame: &Frame, panel: &Panel) -> Drawn {
    for line in &panel.lines {
        spread(canvas, frame, panel, line)?;
    }
    for (at, line) in panel.lines.iter().enumerate() {
        let places = line.spots.iter().map(|spot| (panel.x.place(spot.x), panel.y.place(spot.y)));
        let mut places: Vec<At> = places.collect();
        places.retain(|&(x, _)| x >= 0.0 || line.mark == Mark::Level);
        if matches!(line.mark, Mark::Curve | Mark::Points) {
            for run in clip(&places) {
                canvas.line(&frame.all(&run), line.style)?;
            }
        }
        places.retain(|(_, y)| (0.0..=1.0).contains(y));
        if line.mark == Mark::Curve {
            places = staggered(&places, (at as f64 + 0.5) / panel.lines.len() as f64);
        }
        for place in places {
            mark(canvas, frame, panel, line, place)?;
        }
    }
    Ok(())
}

fn spread(canvas: &Canvas<'_>, frame: &Frame, panel: &Panel, line: &Line) -> Drawn {
    let place = |x, y| frame.at((panel.x.place(x), panel.y.place(y).clamp(0.0, 1.0)));
    let shown = || line.spots.iter().filter(|spot| panel.x.place(spot.x) >= 0.0);
    if shown().all(|spot| spot.low == spot.high) {
        return Ok(());
    }
    if line.mark == Mark::Curve {
        let lower = shown().map(|spot| place(spot.x, spot.low));
        let upper = shown().rev().map(|spot| place(spot.x, spot.high));
        return canvas.fill(&lower.chain(upper).collect::<Vec<_>>(), line.style.colour, 0.13);
    }
    for spot in shown() {
        canvas.stroke(
            &[place(spot.x, spot.low), place(spot.x, spot.high)],
            line.style.colour,
            4,
        )?;
    }
    Ok(())
}

fn mark(canvas: &Canvas<'_>, frame: &Frame, panel: &Panel, line: &Line, (x, y): At) -> Drawn {
    let (at, style) = (frame.at((x, y)), line.style);
    match line.mark {
        Mark::Curve | Mark::Points | Mark::Separate => canvas.marker(at, style),
        Mark::Dots => canvas.speck(at, style, 0.8),
        Mark::Stems => {
            let foot = frame.at((x, panel.y.place(0.0).clamp(0.0, 1.0)));
            canvas.stroke(&[foot, at], style.colour, 4)?;
            canvas.dot(at, style.colour, 1.0)
        }
        Mark::Level => canvas.line(&frame.all(&[(0.0, y), (1.0, y)]), style),
    }
}

/// About five of a curve's places. Each curve has its own `phase`, so that those that coincide all show.
fn staggered(places: &[At], phase: f64) -> Vec<At> {
    const APART: f64 = 0.2;
    let (mut kept, mut next) = (Vec::new(), APART * phase);
    for &(x, y) in places {
        if x >= next {
            kept.push((x, y));
            next += APART * (((x - next) / APART).floor() + 1.0);
        }
    }
    kept
}

/// The runs of a line that lie between the bottom and the top.
fn clip(places: &[At]) -> Vec<Vec<At>> {
    let mut runs: Vec<Vec<At>> = Vec::new();
    for &[(x0, y0), (x1, y1)] in places.array_windows() {
        if y0.max(y1) < 0.0 || y0.min(y1) > 1.0 {
            continue;
        }
        let inside = |x: f64, y: f64| match y.clamp(0.0, 1.0) {
            edge if edge == y => (x, y),
            edge => (x + (edge - y) * (x1 - x0) / (y1 - y0), edge),
        };
        match runs.last_mut() {
            Some(run) if run.last() == Some(&(x0, y0)) => run.push(inside(x1, y1)),
            _ => runs.push(vec![inside(x0, y0), inside(x1, y1)]),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_that_leaves_the_frame_is_cut_at_its_edge() {
        let runs = super::clip(&[(0.0, 0.0), (0.25, 0.5), (0.5, 1.5), (0.75, 2.0), (1.0, 0.0)]);
        assert_eq!(
            runs,
            [vec![(0.0, 0.0), (0.25, 0.5), (0.375, 1.0)], vec![(0.875, 1.0), (1.0, 0.0)]]
        );
    }
}
