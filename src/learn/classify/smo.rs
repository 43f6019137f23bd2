//! The dual problem of a two-class support vector machine, by sequential minimal optimisation with second-order
//! selection of each pair (Fan, Chen and Lin, 2005).

/// How far the optimality conditions may be broken at the end.
const TOLERANCE: f32 = 1e-3;
/// Stands in for a curvature that is not positive, as the sigmoid kernel's can be.
const LEAST_CURVATURE: f32 = 1e-9;
const MAX_STEPS_AN_EXAMPLE: usize = 1000;
/// Kernel values kept at once.
const CACHE: usize = 8 << 20;

/// The decision function is the bias plus each example's coefficient times its kernel value.
pub struct Solution {
    pub coefficients: Vec<f32>,
    pub bias: f32,
}

/// The first `positives` examples are one class and the rest the other. `kernel_row` gives one example's kernel
/// value with each, and is asked only for the few that matter; `diagonal` has each one's value with itself.
pub fn solve(positives: usize, cost: f32, diagonal: &[f32], kernel_row: &dyn Fn(usize) -> Vec<f32>) -> Solution {
    let count = diagonal.len();
    let upper = |index| if index < positives { cost } else { 0.0 };
    let lower = |index| upper(index) - cost;
    let mut coefficients = vec![0.0; count];
    // Each example's label, less the decision function without its bias.
    let mut residuals: Vec<f32> = (0..count).map(|index| if index < positives { 1.0 } else { -1.0 }).collect();
    let mut rows = KernelRows { kept: vec![Vec::new(); count], values: 0, kernel_row };
    let mut bias = 0.0;

    for _ in 0..MAX_STEPS_AN_EXAMPLE * count {
        let (mut rising, mut highest) = (0, f32::MIN);
        for (index, &residual) in residuals.iter().enumerate() {
            if residual > highest && coefficients[index] < upper(index) {
                (rising, highest) = (index, residual);
            }
        }
        rows.make_room();
        rows.load(rising);
        let curvature =
            |index: usize| (diagonal[rising] + diagonal[index] - 2.0 * rows.kept[rising][index]).max(LEAST_CURVATURE);
        let (mut falling, mut best_gain, mut lowest) = (rising, 0.0, f32::MAX);
        for (index, &residual) in residuals.iter().enumerate().filter(|(index, _)| coefficients[*index] > lower(*index))
        {
            lowest = lowest.min(residual);
            let gain = (highest - residual) * (highest - residual).abs() / curvature(index);
            if gain > best_gain {
                (falling, best_gain) = (index, gain);
            }
        }
        bias = highest.midpoint(lowest);
        if highest - lowest < TOLERANCE || falling == rising {
            break;
        }

        let room = (upper(rising) - coefficients[rising], coefficients[falling] - lower(falling));
        let step = ((highest - residuals[falling]) / curvature(falling)).min(room.0).min(room.1);
        // A coefficient that reaches its bound is set to it, since rounding might leave it a hair short.
        coefficients[rising] = if step < room.0 { coefficients[rising] + step } else { upper(rising) };
        coefficients[falling] = if step < room.1 { coefficients[falling] - step } else { lower(falling) };
        rows.load(falling);
        for ((residual, up), down) in residuals.iter_mut().zip(&rows.kept[rising]).zip(&rows.kept[falling]) {
            *residual -= step * (up - down);
        }
    }
    Solution { coefficients, bias }
}

/// Rows of the kernel matrix, computed when first needed.
struct KernelRows<'a> {
    kept: Vec<Vec<f32>>,
    values: usize,
    kernel_row: &'a dyn Fn(usize) -> Vec<f32>,
}

impl KernelRows<'_> {
    fn load(&mut self, index: usize) {
        if self.kept[index].is_empty() {
            self.kept[index] = (self.kernel_row)(index);
            self.values += self.kept.len();
        }
    }

    fn make_room(&mut self) {
        if self.values > CACHE {
            self.kept.fill(Vec::new());
            self.values = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_a_line(points: &[f32], positives: usize, cost: f32) -> Solution {
        let diagonal: Vec<f32> = points.iter().map(|x| x * x).collect();
        solve(positives, cost, &diagonal, &|row| points.iter().map(|x| x * points[row]).collect())
    }

    #[test]
    fn the_widest_margin_rests_on_the_two_nearest_points() {
        let solution = on_a_line(&[9.0, 3.0, 1.0, -4.0], 2, 10.0);
        let found = [solution.coefficients, vec![solution.bias]].concat();
        assert!(found.iter().zip([0.0, 0.5, -0.5, 0.0, -2.0]).all(|(a, b)| (a - b).abs() < 5e-3), "{found:?}");
    }

    #[test]
    fn the_cost_bounds_the_pull_of_a_point_on_the_wrong_side() {
        let solution = on_a_line(&[4.0, 3.0, -9.0, -3.0, -4.0], 3, 0.1);
        assert_eq!(solution.coefficients[2], 0.1);
        assert!(solution.coefficients.iter().sum::<f32>().abs() < 1e-5);
    }
}
