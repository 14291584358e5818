//! Random samples of a known curve: a shape, on a grid, with some flaw.

use std::f64::consts::TAU;
use std::rc::Rc;

use fastrand::Rng;

/// Samples, and the truth about them.
pub struct Draw {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The upper limit, if it is not the last x.
    pub to: Option<f64>,
    pub area: f64,
    /// The integral of |y|.
    pub size: f64,
}

/// One kind of draw.
pub struct Cell {
    pub name: String,
    pub draw: Rc<dyn Fn(&mut Rng) -> Draw>,
}

/// Its three parameters are uniform on [0, 1].
#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    pub at: fn([f64; 3], f64) -> f64,
    /// Where it is not smooth.
    pub corners: fn([f64; 3]) -> Vec<f64>,
}

pub const fn smooth(name: &'static str, at: fn([f64; 3], f64) -> f64) -> Shape {
    Shape { name, at, corners: |_| Vec::new() }
}

/// The first three run from 0 to 10.
#[derive(Clone, Copy, Debug)]
pub enum Grid {
    Even(usize),
    /// Each inner point is moved by up to 0.3 of a step.
    Jittered(usize),
    /// The steps grow geometrically, twentyfold in all.
    Stretched(usize),
    /// From 0 to 1, at random over the last two and a half decades.
    Thresholds(usize),
    Visits(&'static [f64]),
}

#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    Exact,
    Digits(usize),
    /// The standard deviation of ln y.
    Scatter(f64),
    /// That of y.
    Added(f64),
    /// The mean count where y is 1.
    Counts(f64),
}

#[derive(Clone, Copy)]
pub enum Reach {
    Whole,
    /// Up to the sample at 45% of the count.
    Part,
    Infinity,
}

pub fn cells(shapes: &[Shape], grids: &[Grid], flaws: &[Flaw], reach: Reach) -> Vec<Cell> {
    let mut cells = Vec::new();
    for (&shape, &grid) in shapes.iter().flat_map(|shape| grids.iter().map(move |g| (shape, g))) {
        let points = match grid {
            Grid::Visits(times) => format!("Visits({})", times.len()),
            _ => format!("{grid:?}"),
        };
        cells.extend(flaws.iter().map(|&flaw| Cell {
            name: format!("{}, {points}, {flaw:?}", shape.name),
            draw: Rc::new(move |random| draw(shape, grid, flaw, reach, random)),
        }));
    }
    cells
}

fn draw(shape: Shape, grid: Grid, flaw: Flaw, reach: Reach, random: &mut Rng) -> Draw {
    let (parameters, x) = ([(); 3].map(|()| random.f64()), grid.points(random));
    let (curve, last) = (|x| (shape.at)(parameters, x), x[x.len() - 1]);
    let (to, end) = match reach {
        Reach::Whole => (None, last),
        Reach::Part => (Some(x[x.len() * 9 / 20 - 1]), x[x.len() * 9 / 20 - 1]),
        Reach::Infinity => (Some(f64::INFINITY), 40.0 * last),
    };
    let mut edges: Vec<_> =
        (0..=160).flat_map(|k| [last, end].map(|x| x * f64::from(k) / 160.0)).collect();
    edges.extend(&x);
    for corner in (shape.corners)(parameters) {
        edges.extend((0..40).flat_map(|k| [-1.0, 1.0].map(|side| corner + side * 0.5_f64.powi(k))));
    }
    edges.retain(|edge| (0.0..=end).contains(edge));
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let [area, size] = gauss(curve, &edges);
    let y = x.iter().map(|&x| flaw.apply(curve(x), random)).collect();
    Draw { x, y, to, area, size }
}

/// The integrals of f and |f|, by the five-point Gauss rule between each two edges.
pub fn gauss(f: impl Fn(f64) -> f64, edges: &[f64]) -> [f64; 2] {
    let pair = |side: f64| {
        let node = (5.0 + side * (40.0_f64 / 7.0).sqrt()).sqrt() / 3.0;
        [node, -node].map(|node| (node, (322.0 - side * 13.0 * 70_f64.sqrt()) / 900.0))
    };
    let rule = [&pair(1.0)[..], &pair(-1.0), &[(0.0, 128.0 / 225.0)]].concat();
    edges.windows(2).fold([0.0; 2], |[area, size], ends| {
        let half = (ends[1] - ends[0]) / 2.0;
        let term = |(node, weight): &(f64, f64)| half * weight * f(ends[0] + half * (1.0 + node));
        let panel: f64 = rule.iter().map(term).sum();
        [area + panel, size + panel.abs()]
    })
}

impl Grid {
    fn points(self, random: &mut Rng) -> Vec<f64> {
        let mut between = |len: usize, end: f64, place: fn(f64, f64, f64) -> f64| {
            let steps = (len - 1) as f64;
            let mut x: Vec<_> =
                (1..len - 1).map(|k| end * place(k as f64, steps, random.f64())).collect();
            x.extend([0.0, end]);
            x.sort_by(f64::total_cmp);
            x
        };
        match self {
            Self::Even(len) => between(len, 10.0, |k, steps, _| k / steps),
            Self::Jittered(len) => between(len, 10.0, |k, steps, u| (k + 0.6 * u - 0.3) / steps),
            Self::Stretched(len) => {
                between(len, 10.0, |k, steps, _| (3.0 * k / steps).exp_m1() / 3_f64.exp_m1())
            }
            Self::Thresholds(len) => between(len, 1.0, |_, _, u| 10_f64.powf(-2.5 * u)),
            Self::Visits(times) => times.to_vec(),
        }
    }
}

impl Flaw {
    fn apply(self, y: f64, random: &mut Rng) -> f64 {
        let mut normal = || (2.0 * waiting_time(random)).sqrt() * (TAU * random.f64()).cos();
        match self {
            Self::Exact => y,
            Self::Digits(count) => format!("{y:.0$e}", count - 1).parse().unwrap(),
            Self::Scatter(share) => y * (share * normal() - share * share / 2.0).exp(),
            Self::Added(deviation) => y + deviation * normal(),
            Self::Counts(rate) => {
                let mut time = 0.0;
                let arrives = |_: &usize| {
                    time += waiting_time(random);
                    time < rate * y
                };
                (0..).take_while(arrives).count() as f64 / rate
            }
        }
    }
}

fn waiting_time(random: &mut Rng) -> f64 {
    -(1.0 - random.f64()).ln()
}

/// A logger that writes a row within a second before each switch, and one a second later.
pub fn pulses(count: usize, rest: f64, flaw: Flaw) -> Cell {
    let draw = move |random: &mut Rng| {
        let (mut x, mut y, mut time, mut area) = (vec![0.0], Vec::new(), 0.0, 0.0);
        for spell in 0..=2 * count {
            let level = if spell % 2 == 0 { rest } else { 300.0 + 2700.0 * random.f64() };
            let length = 100.0 + 3900.0 * random.f64();
            (time, area) = (time + length, area + level * length);
            let before = time - random.f64();
            x.extend(if spell < 2 * count { vec![before, before + 1.0] } else { vec![time] });
            y.extend([(); 2].map(|()| flaw.apply(level, random)));
        }
        Draw { x, y, to: None, area, size: area }
    };
    Cell { name: format!("{count} pulses from {rest}, {flaw:?}"), draw: Rc::new(draw) }
}

/// The spectrum of a windowed sine. By Parseval's theorem, its area is the power of the signal.
pub fn periodogram(name: &str, len: usize, window: fn(f64) -> f64) -> Cell {
    let draw = move |random: &mut Rng| {
        let (cycles, phase) = ((0.1 + 0.3 * random.f64()) * len as f64, TAU * random.f64());
        let times = || (0..len).map(|k| TAU * k as f64 / len as f64);
        let signal = |t: f64| window(t) * (cycles * t + phase).sin();
        let x: Vec<_> = (0..=len / 2).map(|k| k as f64).collect();
        let power = |frequency: &f64| {
            let part =
                |wave: fn(f64) -> f64| times().map(|t| signal(t) * wave(frequency * t)).sum();
            f64::hypot(part(f64::cos), part(f64::sin)).powi(2)
        };
        let area = times().map(|t| signal(t).powi(2)).sum::<f64>() * len as f64 / 2.0;
        Draw { y: x.iter().map(power).collect(), x, to: None, area, size: area }
    };
    Cell { name: format!("{name} periodogram of {len}"), draw: Rc::new(draw) }
}
