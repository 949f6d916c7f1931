import numpy as np
import pytest

import bitstuff
from bitstuff import Constraint, Encoder

DATA = np.random.default_rng(0).bytes(500)


def test_an_array_is_legal_by_numpys_own_test_and_decodes_in_any_layout(result):
    array = result.encoder.encode(DATA, width=64)
    assert (array.dtype, array.shape[1], array.flags.writeable) == (np.uint8, 64, True)
    blocks = np.lib.stride_tricks.sliding_window_view(array, (2, 2))
    assert blocks.sum(axis=(2, 3)).max() == 1
    spaced = np.repeat(array, 2, axis=1)[:, ::2]
    forms = [array.tolist(), np.asfortranarray(array), spaced, array == 1, array.astype(">f4")]
    assert all(result.encoder.decode(form) == DATA for form in forms)


def test_three_dimensions_have_layers():
    constraint = Constraint.named("hard-square", 3)
    encoder = Encoder(constraint, [(-1, 0, 0), (0, -1, 0), (0, 0, -1)], p=0.3)
    array = encoder.encode(bytearray(DATA), width=(6, 9))
    assert array.shape[1:] == (6, 9)
    assert not any((np.delete(array, 0, k) & np.delete(array, -1, k)).any() for k in range(3))
    assert encoder.decode(array) == DATA


def test_a_damaged_array_is_rejected(result):
    array = result.encoder.encode(DATA, width=64)
    array[20:24] = 0
    with pytest.raises(bitstuff.RejectedError, match="does not decode"):
        result.encoder.decode(array)


def test_the_command_line_reads_what_python_writes(result, command):
    result.encoder.save("best.toml")
    np.save("array.npy", result.encoder.encode(DATA, width=40))
    assert command("decode", "best.toml", "array.npy", "-o", "data")["bytes"] == len(DATA)
    assert Encoder.load("best.toml").p.tolist() == result.encoder.p.tolist()
    result.certificate.save("lower.cert")
    result.upper_certificate.save("upper.cert")
    proved, theorem = command("verify", "lower.cert", "upper.cert"), result.verify()
    assert proved["lower_bound"] == str(theorem.lower_bound)
    assert proved["upper_bound"] == str(theorem.upper_bound)


def test_a_fixed_encoder_is_bounded_on_a_given_window():
    encoder = Encoder(Constraint.named("rll(2,inf)"), "..#/..#/##o", coins=[{"p": 0.2885}])
    assert (encoder.coin_count, encoder.scan) == (1, [(1, 0), (0, 1)])
    optimum = 0.44225686
    bound = encoder.bound(r=3, s=12, t=0, tolerance=1e-4, once=True, min_only=True)
    assert optimum - 2e-4 < bound.lp_min < optimum + 1e-8
    assert float(bound.certificate.verify().lower_bound) == bound.lp_min
