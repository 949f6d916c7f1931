import io
import os
import pickle
import random
import threading

import numpy as np
import pytest
import second_decoder

import bitstuff


@pytest.fixture(scope="module")
def encoder():
    return bitstuff.Encoder(bitstuff.Constraint.named("hard-square"), ".#/#o", p=0.36)


@pytest.fixture(scope="module")
def pages(encoder):
    return encoder.pages((24, 32))


def stacked(pages, data):
    file = io.BytesIO()
    pages.encode_file(io.BytesIO(data), file)
    return np.load(io.BytesIO(file.getvalue()))


def saved(array):
    file = io.BytesIO()
    np.save(file, array)
    return io.BytesIO(file.getvalue())


def test_one_page_is_legal_and_comes_back(encoder, pages):
    array = pages.encode(bytes(pages.size))
    assert array.shape == pages.shape == (24, 32)
    assert not (array[1:] & array[:-1]).any() and not (array[:, 1:] & array[:, :-1]).any()
    assert pickle.loads(pickle.dumps(pages)).decode(array) == bytes(pages.size)
    assert pages.rate == 8 * pages.size / 768 and pages.failure_chance <= 1e-12
    assert encoder.pages(32, size=5).size == 5
    array[3, 4] ^= 1
    with pytest.raises(bitstuff.RejectedError):
        pages.decode(array)


def test_numpy_reads_the_pages_and_may_save_them_in_any_type_or_order(encoder, pages):
    data = random.Random(1).randbytes(9 * pages.size + 1)
    stack = stacked(pages, data)
    assert stack.shape == (10, 24, 32)
    assert b"".join(map(pages.decode, stack)) == data
    for form in [stack.astype(bool), stack.astype(">i4"), np.asfortranarray(stack.astype(float))]:
        copy = io.BytesIO()
        assert encoder.decode_pages(saved(form), copy).damaged == []
        assert copy.getvalue() == data


def test_damage_is_named_and_the_rest_is_kept(pages):
    stack = stacked(pages, b"\1" * 5 * pages.size).astype(int)
    stack[2, 0, 0] = -1
    with pytest.raises(bitstuff.RejectedError, match="page 2 is damaged"):
        pages.decode_file(saved(stack), io.BytesIO())
    copy = io.BytesIO()
    found = pages.decode_file(saved(stack[:4]), copy, keep_going=True)
    assert (found.pages, found.damaged) == (5, [2, 4])
    assert copy.getvalue() == b"".join(bytes([byte]) * pages.size for byte in [1, 1, 0, 1, 0])


def test_pipes_paths_and_folders_give_the_same_pages(encoder, pages, tmp_path):
    data, seen = random.Random(2).randbytes(1000), []
    reading, writing = os.pipe()
    os.write(writing, data)
    os.close(writing)
    with open(reading, "rb") as pipe:
        count = pages.encode_file(pipe, tmp_path / "p.npy", progress=lambda *own: seen.append(own))
    assert seen[-1] == (count, count)
    assert (np.load(tmp_path / "p.npy") == stacked(pages, data)).all()
    (tmp_path / "data").write_bytes(data)
    pages.encode_file(tmp_path / "data", tmp_path / "folder", format="png", threads=1)
    assert encoder.decode_pages(tmp_path / "folder", tmp_path / "copy").pages == count
    assert (tmp_path / "copy").read_bytes() == data


def test_a_file_object_is_used_on_the_callers_thread_and_its_error_comes_out(pages, tmp_path):
    class Failing(io.BytesIO):
        def read(self, size=-1):
            raise ConnectionError(threading.get_ident())

    with pytest.raises(ConnectionError, match=str(threading.get_ident())):
        pages.encode_file(Failing(), tmp_path / "p.npy")
    assert list(tmp_path.iterdir()) == []


def test_a_decoder_written_from_the_manual_reads_them(project, tmp_path):
    encoder = bitstuff.Encoder.load(project / "tests/reference/kings-paper.toml")
    for shape in [(40, 33), (300, 7), (258, 256)]:
        pages = encoder.pages(shape)
        data = random.Random(3).randbytes(min(12 * pages.size, 4000))
        pages.encode_file(io.BytesIO(data), tmp_path / "p.npy")
        assert second_decoder.decode(second_decoder.read_pages(tmp_path / "p.npy")) == data


def test_bad_input_says_what_to_do(encoder, pages, tmp_path):
    (tmp_path / "data").write_bytes(b"data")
    calls = {
        "too small": lambda: encoder.pages((4, 4)),
        "from 1 to": lambda: encoder.pages((24, 32), size=999),
        "io.BytesIO": lambda: pages.encode_file(b"data", io.BytesIO()),
        "'wb'": lambda: pages.encode_file(io.BytesIO(), io.StringIO()),
        "cannot read": lambda: pages.encode_file(tmp_path / "none", io.BytesIO()),
        "source too": lambda: pages.encode_file(tmp_path / "data", tmp_path / "data"),
        "a folder": lambda: pages.encode_file(io.BytesIO(), io.BytesIO(), format="png"),
    }
    for words, call in calls.items():
        with pytest.raises(bitstuff.InputError, match=words):
            call()
