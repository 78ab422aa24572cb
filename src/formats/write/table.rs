//! Text in aligned columns.

/// Aligns the cells in columns.
pub fn columns<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> String {
    aligned(&rows.into_iter().map(Vec::from).collect::<Vec<_>>())
}

pub fn aligned(rows: &[Vec<String>]) -> String {
    // One very long guard must not push every other line to the right.
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .filter(|&width| width <= 60)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$}  ", cell.replace('\n', "\\n")));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The inputs and the outputs of each step of a lasso.
pub fn play_table(steps: Vec<[String; 2]>, loop_start: usize) -> String {
    let mut rows = vec![["step", "inputs", "outputs", ""].map(String::from)];
    for (step, [input, output]) in steps.into_iter().enumerate() {
        let remark = if step >= loop_start { "repeats" } else { "" };
        rows.push([(step + 1).to_string(), input, output, remark.into()]);
    }
    columns(rows)
}
