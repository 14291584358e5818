//! The plot of `nlquad integrate`: one panel for each curve.

use nlquad::{Quadrature, Samples, Segment, SegmentKind};

use crate::curves::title;
use crate::plot::{Layer, Mark, Panel};
use crate::precision::Number;
use crate::table::Curve;

/// About how many points a curve is drawn from.
const CURVE_POINTS: usize = 1200;

pub fn panel<T: Number>(
    curve: &Curve<'_, T>,
    quadrature: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
    log_x: bool,
) -> nlquad::Result<Panel> {
    let segments = quadrature.trace(samples, CURVE_POINTS / curve.y.len())?;
    let point = |(x, y): &(T, T)| (x.to_f64(), y.to_f64());
    // A point that is not finite lifts the pen between two segments.
    let points_where = |keep: &dyn Fn(&Segment<T>) -> bool| -> Vec<_> {
        let mut points: Vec<(f64, f64)> = Vec::new();
        for segment in segments.iter().filter(|segment| keep(segment)) {
            if points.last().is_some_and(|last| *last != point(&segment.points[0])) {
                points.push((f64::NAN, f64::NAN));
            }
            points.extend(segment.points.iter().map(point));
        }
        points
    };

    let mut panel = Panel::new(&title(curve), curve.x_name, &curve.column);
    let is_tail = |segment: &Segment<T>| segment.kind == SegmentKind::Tail;
    let of_kind = |kind| points_where(&|segment| segment.kind == kind);
    let dots: Vec<_> =
        curve.y.iter().enumerate().map(|(i, y)| (curve.abscissa(i).to_f64(), y.to_f64())).collect();
    if suits_log_axis(&dots, log_x) {
        panel = panel.log_y();
    }
    let layers = [
        (Mark::Area, 0, "", points_where(&|segment| segment.is_integrated && !is_tail(segment))),
        (Mark::Area, 2, "", points_where(&|segment| segment.is_integrated && is_tail(segment))),
        (Mark::Dots, 6, "samples", dots),
        (Mark::Line, 0, "curve", of_kind(SegmentKind::Family)),
        (Mark::Line, 1, "linear intervals", of_kind(SegmentKind::Linear)),
        (Mark::Dashes, 0, "head", of_kind(SegmentKind::Head)),
        (Mark::Dashes, 2, "tail", of_kind(SegmentKind::Tail)),
    ];
    for (mark, colour, label, points) in layers.into_iter().filter(|layer| !layer.3.is_empty()) {
        panel = panel.with(Layer::new(mark, colour, label, points));
    }
    Ok(if log_x { panel.log_x() } else { panel })
}

/// A log axis suits values that span decades, if it hides no negative ones and no zeros that matter.
fn suits_log_axis(points: &[(f64, f64)], log_x: bool) -> bool {
    let values = || points.iter().map(|point| point.1).filter(|y| !y.is_nan());
    let positive = || values().filter(|y| *y > 0.0);
    let span = positive().fold(0.0, f64::max) / positive().fold(f64::INFINITY, f64::min);
    let has_zeros = values().any(|y| y == 0.0);
    values().all(|y| y >= 0.0)
        && span
            >= if has_zeros {
                1000.0
            } else if log_x {
                3.0
            } else {
                50.0
            }
}
