//! From the levels of the wires at each moment to steps.

use super::wires::Wires;
use boundsynth_data::Player;

#[derive(Clone, Copy, Default)]
pub struct LogPlace {
    pub line: usize,
    /// In a dump, in its own unit.
    pub time: Option<u64>,
}

pub struct Step<'a> {
    /// By variable; `None` is open.
    pub values: &'a [Option<bool>],
    pub place: LogPlace,
    /// Whether it starts a trace.
    pub is_first: bool,
}

/// What takes the steps. Its error is the message for the present line.
pub type Sink<'a> = dyn FnMut(Step) -> Result<(), String> + 'a;

pub struct Sampler<'s, 'a> {
    sink: &'s mut Sink<'a>,
    /// By wire, now and a moment ago.
    pub levels: Vec<Option<bool>>,
    before: Vec<Option<bool>>,
    values: Vec<Option<bool>>,
    is_first: bool,
    pub steps: usize,
}

impl<'s, 'a> Sampler<'s, 'a> {
    pub fn new(wires: &Wires, sink: &'s mut Sink<'a>) -> Self {
        let levels = vec![None; wires.is_present.len()];
        Sampler {
            sink,
            before: levels.clone(),
            levels,
            values: vec![None; wires.alphabet().width() as usize],
            is_first: true,
            steps: 0,
        }
    }

    /// Without a clock, each moment is a step. With one, a step has the levels just before an edge,
    /// which are those that a flip-flop takes.
    pub fn end_moment(&mut self, wires: &Wires, place: LogPlace) -> Result<(), String> {
        let (clock, level) = (wires.clock(), wires.clock_level);
        if !wires.is_present[clock] {
            self.before.clone_from(&self.levels);
            return self.step(wires, place);
        }
        if (self.before[clock], self.levels[clock]) == (Some(!level), Some(level)) {
            self.step(wires, place)?;
        }
        self.before.clone_from(&self.levels);
        Ok(())
    }

    fn step(&mut self, wires: &Wires, place: LogPlace) -> Result<(), String> {
        if wires
            .reset
            .as_ref()
            .is_some_and(|&(_, active)| self.before[wires.reset_wire()] == Some(active))
        {
            self.is_first = true;
            return Ok(());
        }
        let mut typed = wires.typed.iter().enumerate();
        if let Some((_, own)) =
            typed.find(|&(place, _)| self.before[wires.out_of_range(place)] == Some(true))
        {
            return Err(format!(
                "`{}` is out of its range, which is {}",
                own.name, own.domain
            ));
        }
        for writer in [Player::Environment, Player::System] {
            let (side, levels) = (
                wires.alphabet().written_by(writer),
                &self.before[wires.of(writer)],
            );
            let letter = if side.lettered {
                letter_in(levels, writer)?
            } else {
                None
            };
            for (place, &var) in side.vars.iter().enumerate() {
                self.values[var as usize] = match side.lettered {
                    true => letter.map(|letter| letter >> (side.vars.len() - 1 - place) & 1 == 1),
                    // A finite play goes on unless the log says otherwise.
                    false => levels[place].or((wires.setting.alive() == Some(var)).then_some(true)),
                };
            }
        }
        self.steps += 1;
        let is_first =
            std::mem::take(&mut self.is_first) || self.before[wires.start()] == Some(true);
        (self.sink)(Step {
            values: &self.values,
            place,
            is_first,
        })
    }
}

/// The one letter whose wire is set, or `None` if that is open.
fn letter_in(levels: &[Option<bool>], writer: Player) -> Result<Option<usize>, String> {
    let mut set = (0..levels.len()).filter(|&letter| levels[letter] == Some(true));
    match (set.next(), set.next()) {
        (Some(letter), None) => Ok(Some(letter)),
        (None, _) if levels.contains(&None) => Ok(None),
        _ => Err(format!("a step has exactly one {} letter", writer.writes())),
    }
}
