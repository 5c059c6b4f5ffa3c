//! Small dense matrices of doubles. They only guide search: no proof rests on their accuracy.

pub(super) type Matrix = Vec<Vec<f64>>;

/// With rows of length 1, a pivot below this counts as zero.
const MIN_PIVOT: f64 = 1e-9;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Scales `row` to length 1, and returns the length that it had, unless that is zero or not finite.
pub(super) fn normalise(row: &mut [f64]) -> Option<f64> {
    let length = Some(row.iter().fold(0.0, |length: f64, &entry| length.hypot(entry))).filter(|x| x.is_normal())?;
    row.iter_mut().for_each(|entry| *entry /= length);
    Some(length)
}

/// Makes `column` zero in all rows but `row`, and 1 there.
fn clear_column(matrix: &mut Matrix, row: usize, column: usize) {
    let pivot: Vec<f64> = matrix[row].iter().map(|entry| entry / matrix[row][column]).collect();
    for other in matrix.iter_mut().filter(|other| other[column] != 0.0) {
        let factor = other[column];
        other.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
    }
    matrix[row] = pivot;
}

/// `A⁻¹B` for the rows of `[A B]`, unless the square `A` is singular.
pub(super) fn solve(mut matrix: Matrix) -> Option<Matrix> {
    let size = matrix.len();
    for column in 0..size {
        let best = (column..size).max_by(|&a, &b| matrix[a][column].abs().total_cmp(&matrix[b][column].abs()))?;
        matrix.swap(column, best);
        clear_column(&mut matrix, column, column);
    }
    matrix.iter_mut().for_each(|row| _ = row.drain(..size));
    matrix.iter().flatten().all(|entry| entry.is_finite()).then_some(matrix)
}

/// As many independent columns as the matrix has.
pub(super) fn basis(mut matrix: Matrix) -> Vec<usize> {
    matrix.retain_mut(|row| normalise(row).is_some());
    let mut columns = Vec::new();
    loop {
        let entries = matrix
            .iter()
            .zip(0..)
            .flat_map(|(entries, row)| entries.iter().zip(0..).map(move |(entry, column)| (entry.abs(), row, column)));
        let largest = entries.max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, row, column)) = largest.filter(|largest| largest.0 > MIN_PIVOT) else { return columns };
        clear_column(&mut matrix, row, column);
        matrix.swap_remove(row);
        columns.push(column);
    }
}
