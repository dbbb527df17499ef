//! Coordinates. A page is measured in points from its top left corner, as it is shown.

/// `[a, b, c, d, e, f]`, as PDF writes one.
#[derive(Clone, Copy, Default)]
pub(super) struct Matrix(pub [f32; 6]);

impl Matrix {
    pub const IDENTITY: Matrix = Matrix::shift(0.0, 0.0);

    pub const fn shift(x: f32, y: f32) -> Matrix {
        Matrix([1.0, 0.0, 0.0, 1.0, x, y])
    }

    /// This transformation, followed by another.
    pub fn then(self, next: Matrix) -> Matrix {
        let ([a, b, c, d, e, f], [p, q, r, s, ..]) = (self.0, next.0);
        let (x, y) = next.apply(e, f);
        Matrix([a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, x, y])
    }

    pub fn apply(self, x: f32, y: f32) -> (f32, f32) {
        let [a, b, c, d, e, f] = self.0;
        (a * x + c * y + e, b * x + d * y + f)
    }

    /// The area that a unit square comes to cover.
    pub fn area(self) -> f32 {
        (self.0[0] * self.0[3] - self.0[1] * self.0[2]).abs()
    }

    /// From a page's own coordinates to those in which it is shown, with its width and height there.
    pub fn of_page([x0, y0, x1, y1]: [f32; 4], rotation: i32) -> (Matrix, f32, f32) {
        let (left, bottom, right, top) = (x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1));
        let (width, height) = ((right - left).max(1.0), (top - bottom).max(1.0));
        match rotation.rem_euclid(360) {
            90 => (Matrix([0.0, 1.0, 1.0, 0.0, -bottom, -left]), height, width),
            180 => (Matrix([-1.0, 0.0, 0.0, 1.0, right, -bottom]), width, height),
            270 => (Matrix([0.0, -1.0, -1.0, 0.0, top, right]), height, width),
            _ => (Matrix([1.0, 0.0, 0.0, -1.0, -left, top]), width, height),
        }
    }
}

/// The way that a line of text runs across the page.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Right,
    Down,
    Left,
    Up,
}

impl Direction {
    pub fn of(x: f32, y: f32) -> Direction {
        match (x.abs() >= y.abs(), x >= 0.0, y >= 0.0) {
            (true, true, _) => Direction::Right,
            (true, false, _) => Direction::Left,
            (false, _, true) => Direction::Down,
            (false, _, false) => Direction::Up,
        }
    }

    /// A point of the page, once the page is turned so that this text is upright.
    pub fn upright(self, (x, y): (f32, f32)) -> (f32, f32) {
        match self {
            Direction::Right => (x, y),
            Direction::Down => (y, -x),
            Direction::Left => (-x, -y),
            Direction::Up => (-y, x),
        }
    }

    /// The reverse of [`Direction::upright`].
    pub fn on_page(self, point: (f32, f32)) -> (f32, f32) {
        match self {
            Direction::Down => Direction::Up.upright(point),
            Direction::Up => Direction::Down.upright(point),
            _ => self.upright(point),
        }
    }
}
