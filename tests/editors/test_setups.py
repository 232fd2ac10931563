"""The manual's set-up for each editor makes it show a warning from the server. Only Neovim has to be installed."""

import os
import pty
import re
import select
import shutil
import subprocess
import termios
from pathlib import Path

import pytest

from editor import CHR, PATIENCE_SECONDS, ROOT

WARNING = "the variable Lonely occurs only once"

NEOVIM = """
vim.cmd.edit("rules.chr")
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
io.write(vim.diagnostic.get(0)[1].message, "\\n")

vim.lsp.buf.rename("new")
vim.wait(60000, function() return vim.bo.modified end)
vim.cmd("write | quit")
"""

EMACS = """
(progn
  (find-file "rules.chr")
  (run-hooks 'post-command-hook)
  (with-timeout (60)
    (while (not (flymake-diagnostics))
      (accept-process-output nil 0.1)
      (flymake-start)))
  (princ (flymake-diagnostic-text (car (flymake-diagnostics)))))
"""


def setup_in(language: str) -> str:
    manual = (ROOT / "docs/editors.md").read_text(encoding="utf-8")
    [block] = re.findall(rf"^```{language}\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    return block


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty home with one rule file, and `chr` on the path."""
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/chr").symlink_to(CHR)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in [name for name in os.environ if name.startswith("XDG_")]:
        monkeypatch.delenv(name)

    monkeypatch.chdir(tmp_path)
    Path("rules.chr").write_bytes("old('😀', Lonely) <=> writeln('😀'), old(1, 2).\r\n".encode())


def output_of(*command: str) -> str:
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, check=False, timeout=3 * PATIENCE_SECONDS
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def test_neovim():
    Path("init.lua").write_text(setup_in("lua"))
    Path("session.lua").write_text(NEOVIM)
    assert WARNING in output_of("nvim", "--headless", "-u", "init.lua", "-l", "session.lua")
    assert Path("rules.chr").read_bytes().decode() == "new('😀', Lonely) <=> writeln('😀'), new(1, 2).\r\n"


@pytest.mark.skipif(not shutil.which("emacs"), reason="Emacs is not installed")
def test_emacs():
    Path("init.el").write_text(setup_in("elisp"))
    assert WARNING in output_of("emacs", "--batch", "-f", "package-initialize", "--load", "init.el", "--eval", EMACS)


@pytest.mark.skipif(not shutil.which("hx"), reason="Helix is not installed")
def test_helix():
    settings = Path(".config/helix")
    settings.mkdir(parents=True)
    (settings / "languages.toml").write_text(setup_in("toml"))
    (settings / "config.toml").write_text('editor.end-of-line-diagnostics = "hint"')

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 200))
    command = ["hx", "rules.chr"]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal, start_new_session=True) as helix:
        shown = b""
        while b"occurs" not in shown and select.select([screen], [], [], PATIENCE_SECONDS)[0]:
            shown += os.read(screen, 1 << 16)
        helix.kill()
    assert b"occurs" in shown
