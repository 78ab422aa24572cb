//! Integers and enumerations keep their values in all that is read and written.

use crate::support::Folder;

const FAN: &str = "module Fan
    env Int(-5..40) heat;
    sys {OFF, SLOW, FAST} fan;
    gar quiet: G heat < 20 -> fan = OFF;
    gar cool: G heat >= 30 -> fan = FAST;";

fn with_fan() -> Folder {
    let folder = Folder::new();
    folder.write("fan.spectra", FAN);
    folder
}

#[test]
fn each_form_of_a_machine_keeps_the_types() {
    let folder = with_fan();
    let forms = ["json", "toml", "hoa", "aag", "dot", "kiss2"];
    let outputs = String::from_iter(forms.map(|form| format!(" -o m.{form}")));
    folder.expect(
        &format!("synth fan.spectra {outputs} -o m.svg -o m.txt"),
        "REALIZABLE",
    );
    folder.write("in", "{heat = -5} # {heat = 40}");
    for form in forms {
        assert_eq!(
            folder.run(&format!("run m.{form} in")).out.trim(),
            "{heat = -5}{fan = OFF} # {heat = 40}{fan = FAST}",
            "{form}"
        );
        folder.expect(&format!("check fan.spectra --machine m.{form}"), "HOLDS");
    }
    for shown in ["m.svg", "m.txt"].map(|name| folder.read(name)) {
        assert!(
            shown.contains("fan = FAST") && !shown.contains("heat@"),
            "{shown}"
        );
    }
}

#[test]
fn hints_wishes_and_bounds_take_values_and_comparisons() {
    let folder = with_fan();
    folder.write("in", "{heat = 20} # {heat = 29}");
    folder.write("slow.traces", "{heat >= 20 & heat < 30}{fan = SLOW}");
    folder.write("slow.csv", "heat;fan\n20;SLOW\n29;SLOW\n");
    folder.write(
        "slow.toml",
        "initial = 'm'\nedges = [['m', 'heat > 19 & heat <= 29', 'fan = SLOW', 'm']]",
    );
    for flags in [
        "--examples slow.traces --sys-states 1",
        "--examples slow.csv --minimize",
        "--partial slow.toml",
        "--prefer 'G(heat >= 20 & heat < 30 -> fan = SLOW)'",
    ] {
        folder.expect(
            &format!("synth fan.spectra {flags} -o m.json"),
            "REALIZABLE",
        );
        assert_eq!(
            folder
                .run("run m.json in")
                .out
                .matches("fan = SLOW")
                .count(),
            2,
            "{flags}"
        );
    }
    folder.expect(
        "synth fan.spectra --can 'F(heat = 3 & fan != OFF & X true) & G heat = 3'",
        "UNREALIZABLE",
    );
}

#[test]
fn a_value_out_of_range_is_refused_where_it_stands() {
    let folder = with_fan();
    for (name, text, message) in [
        ("t.traces", "\n{heat = 41}{fan = OFF}", "t.traces:2:"),
        ("t.traces", "{heat = 4}{fan = MEDIUM}", "OFF, SLOW, FAST"),
        ("t.traces", "{heat}{fan = OFF}", "compare it"),
        ("t.csv", "heat,fan\n4,OFF\n-6,OFF\n", "t.csv:3:"),
    ] {
        folder.write(name, text);
        folder.refuse(&format!("synth fan.spectra --examples {name}"), message);
    }
}

#[test]
fn a_conflict_and_a_log_are_explained_by_names_and_values() {
    let folder = with_fan();
    folder.write("log.csv", "heat,fan\n25,SLOW\n35,SLOW\n36,FAST\n");
    let judged = folder.expect("check fan.spectra --examples log.csv", "VIOLATED");
    assert!(judged.out.contains("cool"), "{}", judged.out);
    folder.write(
        "fan.spectra",
        format!("{FAN}\ngar gentle: G fan = OFF -> next(fan) != FAST;"),
    );
    let told = folder.expect("explain fan.spectra", "UNREALIZABLE").out;
    for word in ["quiet", "cool", "gentle", "heat"] {
        assert!(told.contains(word) && !told.contains('@'), "{word}: {told}");
    }
}

#[test]
fn an_enumeration_of_tlsf_is_shown_by_its_names() {
    let folder = Folder::new();
    folder.write(
        "light.tlsf",
        "INFO { SEMANTICS: Mealy TARGET: Mealy }
         GLOBAL { DEFINITIONS { enum Light = RED: 10 GREEN: 01 DARK: 00; } }
         MAIN { INPUTS { car; } OUTPUTS { Light lamp; }
           ASSERT { car -> lamp == GREEN; !car -> lamp == RED; } }",
    );
    let table = folder.expect("synth light.tlsf", "REALIZABLE").out;
    assert!(table.contains("lamp = GREEN"), "{table}");
    folder.write("t.traces", "{car}{lamp = RED}");
    folder.expect("synth light.tlsf --examples t.traces", "UNREALIZABLE");
}
