import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import bitstuff
from bitstuff import Constraint

KINGS_CAPACITY = Decimal("0.4250767746")


def test_both_sides_prove_an_interval_around_the_capacity(result, kings):
    theorem = result.verify()
    assert theorem.constraint == result.constraint == kings
    assert theorem.lower_bound < KINGS_CAPACITY < theorem.upper_bound
    assert theorem.upper_bound - theorem.lower_bound < 1e-3
    assert (float(theorem.lower_bound), float(theorem.upper_bound)) == (
        result.lp_min,
        result.upper_bound,
    )
    assert result.certificate.verify().upper_bound is None


def test_the_upper_side_alone_has_no_encoder(kings):
    found = bitstuff.search(kings, side="upper", upper={"size": (2, 9)}, tolerance=1e-6)
    assert (found.lp_min, found.encoder, found.certificate) == (None, None, None)
    assert KINGS_CAPACITY < found.verify().upper_bound < Decimal("0.42543")


@pytest.mark.parametrize("method", ["nelder-mead", "particle-swarm", "gradient"])
def test_each_method_finds_the_papers_bound_on_its_shape(kings, method):
    found = bitstuff.search(kings, method=method, neighbors=".###/##o.", r=4, s=5, t=1)
    assert found.lp_min == pytest.approx(0.42430953, abs=1e-6)


def test_it_gives_the_command_lines_bits_and_resumes_its_runs(command):
    Path("rll.toml").write_text('constraint.name = "rll(2,inf)"\nsearch.seed = 4')
    whole = command("search", "rll.toml", "--max-evaluations", "1500", "--out", "whole")
    command("search", "rll.toml", "--max-evaluations", "500", "--out", "parts")
    resumed = bitstuff.search("rll.toml", max_evaluations=1500, out=Path("parts"))
    in_memory = bitstuff.search("rll(2,inf)", seed=4, max_evaluations=1500, threads=1)
    assert resumed.lp_min == in_memory.lp_min == whole["lp_min"]
    assert Path("parts/best.cert").read_bytes() == Path("whole/best.cert").read_bytes()


def test_another_problem_is_refused_until_the_run_is_set_aside(kings):
    bitstuff.search(kings, max_evaluations=200, out="run")
    with pytest.raises(bitstuff.InputError, match="restart"):
        bitstuff.search("nib", max_evaluations=200, out="run")
    with pytest.warns(UserWarning, match="earlier run is now in"):
        bitstuff.search("nib", max_evaluations=200, out="run", restart=True)


def test_a_finished_run_in_a_folder_of_its_name_shows_its_bound_again():
    first = bitstuff.search("kings", max_evaluations=300, out="kings", max_time=np.int64(3600))
    seen = []
    bitstuff.search("kings", max_evaluations=300, out="kings", progress=seen.append)
    assert seen[-1].lp_min == first.lp_min


def test_it_grows_on_from_an_encoder(paper_lp):
    start = paper_lp.encoder([0.258132, 0.312231])
    found = bitstuff.search(start, grow=True, max_patterns=3000, tolerance=1e-6)
    assert found.lp_min > 0.4249


def test_a_callback_sees_the_bound_rise_and_may_end_the_search(kings):
    seen = []

    def watch(progress):
        seen.append(progress.lp_min or 0)
        if seen[-1] > 0.425:
            raise StopIteration

    found = bitstuff.search(kings, max_time=timedelta(hours=1), tolerance=1e-12, progress=watch)
    assert seen == sorted(seen)
    assert (found.status, found.lp_min >= seen[-1]) == ("interrupted", True)


def test_progress_is_shown_only_where_it_is_wanted(kings, capsys):
    bitstuff.search(kings, max_evaluations=200)
    assert capsys.readouterr().err == ""
    found = bitstuff.search(kings, max_evaluations=200, progress=True)
    assert f"lp_min {found.lp_min:.10f}"[:-3] in capsys.readouterr().err


def test_other_threads_work_while_it_searches(paper_lp):
    has_begun, has_solved = threading.Event(), threading.Event()

    def watch(progress):
        if progress.lp_min:
            has_begun.set()
        if has_solved.is_set():
            raise StopIteration

    keys = {"max_time": 3600, "progress": watch}
    searcher = threading.Thread(target=bitstuff.search, args=["rll(3,inf)"], kwargs=keys)
    searcher.start()
    has_begun.wait()
    assert paper_lp.lp_min([0.26, 0.31]) > 0.424
    assert searcher.is_alive()
    has_solved.set()
    searcher.join()


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_results_and_errors_cross_a_process_pool(start, kings, result):
    same_search = partial(bitstuff.search, side="both", max_patterns=2000, tolerance=1e-6)
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        copy = pool.submit(same_search, kings).result(timeout=600)
        with pytest.raises(bitstuff.InputError, match="kings"):
            pool.submit(Constraint.named, "kigns").result(timeout=600)
    assert copy.verify() == pickle.loads(pickle.dumps(result.verify()))
    assert copy.encoder.decode(result.encoder.encode(b"data", 20)) == b"data"
    assert copy._repr_html_() == result._repr_html_()


def test_a_notebook_gets_pictures_and_bounds_that_are_rounded_outward(result, kings):
    page = result._repr_html_()
    lower, upper = (Decimal(cell.split("<")[0]) for cell in page.split("<td>")[2:4])
    theorem = result.verify()
    assert 0 <= theorem.lower_bound - lower < 1e-8
    assert 0 <= upper - theorem.upper_bound < 1e-8
    assert all(part in page for part in ["A sample array", "Neighbors"])
    # The box is drawn only where the upper bound is its own.
    by_box = bitstuff.search(kings, side="upper", max_patterns=200, transfer=False)
    assert "The upper bound's box" in by_box._repr_html_()
    assert result.upper_method == "calkin-wilf" and "The upper bound's box" not in page
    assert kings._repr_html_().count("<svg") == len(kings.forbidden)


def test_a_gap_ends_a_search_with_the_best_bounds_by_any_method(kings):
    found = bitstuff.search(kings, gap=1e-7)
    theorem = found.verify()
    assert found.gap_met and found.upper_method == "calkin-wilf"
    assert found.lp_min < found.lower_bound <= 0.4250767745720688 <= found.upper_bound
    assert [float(theorem.lower_bound), float(theorem.upper_bound)] == [
        found.lower_bound,
        found.upper_bound,
    ]
    assert found.upper_bound - found.lower_bound <= 1e-7
    assert 0.425 < kings.capacity(20_000).lower_bound < found.upper_bound

    without = bitstuff.search(kings, gap=1e-9, transfer=False, max_evaluations=500)
    assert without.gap_met is False and without.upper_method == "test-coin"
    assert without.lower_bound == without.lp_min


def test_each_call_that_uses_threads_takes_their_number(kings, tmp_path):
    result = bitstuff.search(kings, side="both", max_patterns=300, out=tmp_path, threads=1)
    calls = [
        lambda threads: kings.count(5, threads=threads),
        lambda threads: kings.capacity(500, threads=threads),
        lambda threads: result.encoder.simulate(20_000, threads=threads),
        lambda threads: result.verify(threads=threads),
        lambda threads: result.certificate.verify(threads=threads),
        lambda threads: result.certificate.save(tmp_path / "copy.cert", threads=threads),
        lambda threads: bitstuff.verify(tmp_path, threads=threads),
    ]
    for call in calls:
        assert call(1) == call(3)
        with pytest.raises(bitstuff.InputError, match="`threads`"):
            call(0)
    assert bitstuff.verify(tmp_path) == result.verify()
