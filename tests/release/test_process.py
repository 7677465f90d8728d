"""The command as a process: what it loads, and how it ends."""

import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "wakeproof"]
NAMES = ("verify", "run", "compare", "check", "certify", "prove", "sweep")


def test_help_loads_nothing_heavy():
    script = """
import sys
from wakeproof.cli.main import main
main(["--help"])
assert not {"numpy", "networkx", "z3", "hypothesis", "numba"} & sys.modules.keys()
"""
    assert b"Examples:" in subprocess.check_output([sys.executable, "-c", script])


@pytest.mark.parametrize("name", NAMES)
def test_every_command_shows_examples_and_takes_json(cli, name):
    finished = cli(name, "--help")
    assert finished.status == 0
    assert f"  wakeproof {name}" in finished.out.partition("Examples:")[2]
    assert "--json" in finished.out


@pytest.mark.parametrize("arguments", ["frobnicate", "run mis", "run mis karate --seed x"])
def test_bad_usage_is_one_line_and_exit_2(cli, arguments):
    finished = cli(*arguments.split())
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)


def test_a_closed_pipe_ends_quietly():
    arguments = [*COMMAND, "run", "mis", "cycle:n=2e4", "--json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("name", ["verify", "prove"])
def test_ctrl_c_ends_with_one_word(name):
    with subprocess.Popen(
        [*COMMAND, name],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stderr.readline()  # the first line of progress
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (130, b"")
    assert err.endswith(b"interrupted\n")
    assert b"Traceback" not in err


@pytest.mark.parametrize(
    ("shell", "status", "out", "err"),
    [
        ('PYTHONIOENCODING=ascii "$@"', 0, b"valid; ratio <= 2.1", b"note: dropped 1 loop"),
        ('"$@" --json 2>&- | head -c 9', 0, b'{"format"', b""),
        ('"$@" >&-', 0, b"", b"note: dropped 1 loop"),
        ('"$@" 2>/dev/full', 0, b"checked valid", b""),
        ('"$@" --seed x 2>/dev/full', 2, b"", b""),
        ('"$@" >/dev/full', 2, b"", b"No space left"),
    ],
)
def test_a_narrow_closed_or_full_stream_gives_no_traceback(shell, status, out, err):
    command = ["sh", "-c", shell, "sh", *COMMAND, "run", "cover", "-", "--no-certify"]
    done = subprocess.run(command, input=b"1 2\n2 2\n", capture_output=True, check=False)
    assert (done.returncode, out in done.stdout, err in done.stderr) == (status, True, True)
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize("where", ["__del__", "__init__", "__index__"])
def test_ctrl_c_is_neither_lost_nor_noisy_wherever_it_lands(where):
    script = f"""
import signal, time
from wakeproof.cli.interrupts import plain_interrupts

class Victim:
    def __init__(self): self.whole = True
    def __del__(self): self.whole
    def {where}(self): signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    with plain_interrupts():
        try:
            range(Victim()) if hasattr(Victim, "__index__") else Victim()
        except KeyboardInterrupt as error:
            raise TypeError from error  # as ctypes does
        for _ in range(3000):
            time.sleep(0.01)
        print("lost")
except KeyboardInterrupt:
    print("interrupted")
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert (finished.stdout, finished.stderr) == (b"interrupted\n", b"")
