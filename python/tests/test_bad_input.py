import subprocess
from pathlib import Path

import numpy as np
import pytest

import bitstuff
from bitstuff import Certificate, Constraint, Encoder, InputError, Lp, search
from bitstuff._config import TABLE_KEYS

KINGS = Constraint.named("kings")
LP = Lp(KINGS, ".###/##o.", r=4, s=5)
ENCODER = Encoder(KINGS, "###/#o.", p=0.3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Constraint(), "give `forbidden`"),
        (lambda: Constraint("kings"), "use Constraint.named"),
        (lambda: ENCODER.encode(b"", "8x8"), "or a tuple"),
        (lambda: Constraint(["12"]), "Raise `alphabet`"),
        (lambda: Constraint([11]), "must be text"),
        (lambda: Constraint(['1\n"]\n\\\x7f\ud800😀']), "in the pattern"),
        (lambda: Constraint([b"11"]), "cannot hold"),
        (lambda: Constraint(["11"], alphabet=-1), "whole number"),
        (lambda: Constraint(["11"], alphabet=10**50), "`alphabet` must be"),
        (lambda: Constraint.named("kigns"), "kings"),
        (lambda: Constraint.load("missing.toml"), "cannot read missing.toml"),
        (lambda: KINGS.count(0), "each side must be"),
        (lambda: KINGS.count(float("nan")), "whole number"),
        (lambda: KINGS.count((2, 2, 2)), "2 sides"),
        (lambda: KINGS.count(2, outside=300), "from 0 to 1"),
        (lambda: KINGS.count(2, outside=0, torus=True), "not both"),
        (lambda: KINGS.violations([0, 1]), "two or three axes"),
        (lambda: KINGS.violations([[0, 1], [0]]), "rows of one length"),
        (lambda: KINGS.violations([[0, 256]]), r"256 at \(0, 1\)"),
        (lambda: KINGS.violations([[0.5, np.nan]]), "no symbol"),
        (lambda: KINGS.violations([[0, 2]]), "the alphabet is 0 to 1"),
        (lambda: KINGS.violations(np.zeros((3, 0))), "whole rows"),
        (lambda: KINGS.violations([["0", "1"]]), "must hold numbers"),
        (lambda: search(7), "give a constraint"),
        (lambda: search(KINGS, max_tim="1s"), "`?max_time"),
        (lambda: search(KINGS, max_time="soon"), "is not a time"),
        (lambda: search(KINGS, max_time=-1), "is not a time"),
        (lambda: search(KINGS, side="middle"), "lower"),
        (lambda: search(KINGS, threads=0), "from 1 to 4096"),
        (lambda: search(KINGS, upper=[2, 9]), "must be a dict"),
        (lambda: search(KINGS, side="upper", upper={"size": [9, 14]}), "too large"),
        (lambda: search(ENCODER, max_coins=2), "needs a Constraint"),
        (lambda: Encoder(KINGS, "###/#o."), "has no `p`"),
        (lambda: Encoder(KINGS, "###/#o.", p=1.5), "from 0 to 1"),
        (lambda: ENCODER.encode("text", 8), "must be bytes"),
        (lambda: ENCODER.encode(b"", -8), "whole number"),
        (lambda: ENCODER.encode(b"", (8, 8)), "one number"),
        (lambda: ENCODER.bound(), "strip = 8"),
        (lambda: ENCODER.bound(strip=20, max_memory=1000), "memory"),
        (lambda: Lp(KINGS, "#o", strip=3), "neighbor"),
        (lambda: Lp(KINGS, ".###/##o.", r=40, s=50), "window"),
        (lambda: LP.lp_min([0.3]), r"shape \(2,\)"),
        (lambda: LP.lp_min([0.3, np.nan]), "from 0 to 1, not NaN"),
        (lambda: LP.gradient([0.3, -1]), "from 0 to 1"),
        (lambda: LP.lp_min_batch([0.3, 0.3]), "a row for each"),
        (lambda: LP.lp_min_batch(0.3), "a row for each"),
        (lambda: bitstuff.verify(), "give a certificate"),
        (lambda: bitstuff.verify(None), "is None"),
    ],
)
def test_bad_input_names_its_cause_and_no_line_of_toml(call, words):
    with pytest.raises(InputError, match=words) as caught:
        call()
    assert isinstance(caught.value, ValueError)
    assert "line " not in str(caught.value)[:8]


@pytest.mark.parametrize("table", TABLE_KEYS)
def test_each_key_of_a_config_is_sent_to_its_table(table):
    Path("bad.toml").write_text(f'constraint.name = "kings"\n{table}.unknown = 1')
    with pytest.raises(InputError, match=f"The keys there are {', '.join(TABLE_KEYS[table])}[.]"):
        search("bad.toml")


def test_the_message_is_the_command_lines(program):
    Path("bad.toml").write_text('constraint.forbidden = ["1x"]')
    printed = subprocess.run([program, "search", "bad.toml"], capture_output=True, text=True)
    with pytest.raises(InputError) as of_file:
        search("bad.toml")
    with pytest.raises(InputError) as of_list:
        Constraint(["1x"])
    assert (printed.returncode, printed.stderr) == (2, f"error: {of_file.value}\n")
    assert str(of_list.value) in printed.stderr


def test_a_raised_claim_and_a_mixed_pair_prove_nothing(result):
    result.certificate.save("true.cert")
    Path("false.cert").write_text(Path("true.cert").read_text().replace('"0.42', '"0.43'))
    with pytest.raises(bitstuff.RejectedError, match="proves nothing"):
        Certificate.load("false.cert").verify()
    other = search("nib", side="upper", max_patterns=600, tolerance=1e-3)
    with pytest.raises(InputError, match="different constraints"):
        bitstuff.verify("true.cert", other.upper_certificate)


def test_a_file_that_cannot_be_written_is_an_os_error():
    with pytest.raises(OSError, match="cannot write"):
        ENCODER.save("missing/best.toml")
