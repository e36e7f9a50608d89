//! Sums over the ways to label planets.

use crate::model::MAX_PLANETS;

/// For each label, a value for each planet.
pub type Table = [[f64; MAX_PLANETS]; MAX_PLANETS];

/// Up to this many rows, listing every way is quicker than keeping a sum for each subset.
const FEW_ROWS: usize = 3;

/// The sum, over all ways to give each row a different column that is not in `used`, of the entries' product.
/// It costs n·2ⁿ, not n!.
pub fn permanent(rows: &[[f64; MAX_PLANETS]], columns: usize, used: u8) -> f64 {
    let Some((row, rest)) = rows.split_first() else { return 1.0 };
    let open = (0..columns).filter(|&column| used & (1 << column) == 0);
    if rows.len() <= FEW_ROWS {
        let term = |column: usize| row[column] * permanent(rest, columns, used | (1 << column));
        return open.filter(|&column| row[column] > 0.0).map(term).sum();
    }
    let mut places = [0; MAX_PLANETS];
    let count = places.iter_mut().zip(open).map(|(place, column)| *place = column).count();
    // For each subset of the open columns, the ways to give them to as many of the first rows.
    let (mut ways, mut total) = ([0.0; 1 << MAX_PLANETS], 0.0);
    ways[0] = 1.0;
    for subset in 1..1_usize << count {
        let size = subset.count_ones() as usize;
        let Some(row) = rows.get(size - 1) else { continue };
        let members = (0..count).filter(|member| subset & (1 << member) != 0);
        ways[subset] = members.map(|member| row[places[member]] * ways[subset ^ (1 << member)]).sum();
        total += if size == rows.len() { ways[subset] } else { 0.0 };
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_the_derangements_of_eight_and_the_arrangements_of_five_among_seven() {
        let off_diagonal: Table = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i != j)));
        assert_eq!(permanent(&off_diagonal, 8, 0), 14_833.0);
        assert_eq!(permanent(&[[1.0; MAX_PLANETS]; 5], 8, 0b100), 2520.0);
    }
}
