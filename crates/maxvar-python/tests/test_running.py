"""Progress, Ctrl-C, the GIL and forks. A test that fails here does so by hanging until `LIMIT`."""

import signal
import subprocess
import sys

import pytest

LIMIT = 300

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals or fork")

# A fit that would take hours, and then one that shows the interpreter to be sound.
ENDLESS = """
import maxvar
views = maxvar.generate(2000)
model = maxvar.MaxVar(3, reg="ridge:mu=1", permutations=10_000_000, verbose={verbose})
{before}
try:
    model.fit(views)
except KeyboardInterrupt:
    print(hasattr(model, "shared_"), model.set_params(permutations=0).fit(views).shared_.shape)
"""

# With so long an interval, the thread runs only while the main one has let go of the GIL.
INTERRUPTER = """
import _thread, sys, threading, time
def interrupt(main=threading.get_ident()):
    while sys._current_frames()[main].f_code is not maxvar.MaxVar.fit.__code__:
        time.sleep(0.001)
    _thread.interrupt_main()
sys.setswitchinterval(1000)
threading.Thread(target=interrupt).start()
"""

FORK = """
import multiprocessing, maxvar
def cost():
    model = maxvar.MaxVar(3, reg="ridge:mu=1", permutations=9)
    return model.fit(maxvar.generate()).summary_["cost"]
first = cost()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(abs(pool.apply(cost) - first) < 1e-9)
"""


def output_of(script):
    line = [sys.executable, "-c", script]
    return subprocess.run(line, capture_output=True, text=True, timeout=LIMIT, check=True).stdout


def interrupted(line, cue, folder):
    """The exit code and output of a command that gets Ctrl-C once its log has a line with `cue`."""
    with subprocess.Popen(
        [sys.executable, *line],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test runner in the background ignores Ctrl-C, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert any(cue in logged for logged in child.stderr)
            child.send_signal(signal.SIGINT)
            output, log = child.communicate(timeout=LIMIT)
        finally:
            child.kill()
    assert "Traceback" not in log
    return child.returncode, output


@posix
def test_ctrl_c_raises_keyboard_interrupt_and_leaves_no_fit(tmp_path):
    script = ENDLESS.format(verbose=True, before="")
    assert interrupted(["-c", script], "permutation", tmp_path) == (0, "False (2000, 3)\n")


def test_other_threads_run_during_a_fit():
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    script = ENDLESS.format(verbose=False, before=handler + INTERRUPTER)
    assert output_of(script) == "False (2000, 3)\n"


@posix
def test_a_forked_process_can_fit():
    assert output_of(FORK) == "True\n"


@posix
def test_ctrl_c_makes_the_command_write_its_result_so_far(command, tmp_path):
    command("generate", "--rows", 2000, "--out", ".")
    line = "-m maxvar fit view1.csv view2.csv -k 3 --permutations 10000000 --out model"
    code, _ = interrupted(line.split(), "permutation", tmp_path)
    assert code == 1
    assert '"status": "interrupted"' in (tmp_path / "model/fit.json").read_text(encoding="utf-8")


@posix
def test_ctrl_c_ends_a_sweep_at_once(tmp_path):
    code, _ = interrupted("-m maxvar reproduce table2".split(), "table2", tmp_path)
    assert code == -signal.SIGINT


def test_a_log_shows_progress_only_when_asked(views, ridge, capsys):
    ridge.set_params(cv=3, permutations=9).fit(views)
    assert capsys.readouterr().err == ""
    ridge.set_params(verbose=True).fit(views)
    stages = [line.split()[0] for line in capsys.readouterr().err.splitlines()]
    assert {"cross-validation:", "solving", "permutation"} <= set(stages)


def test_a_notebook_gets_one_line_that_is_cleared(views, ridge, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    ridge.set_params(verbose=True).fit(views)
    log = capsys.readouterr().err
    assert log.startswith("\rsolving") and log.endswith(" \r") and "\n" not in log
