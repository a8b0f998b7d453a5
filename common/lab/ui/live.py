"""Keeping the window's picture up to date, without ever waiting for the program."""

import sys
import time
from dataclasses import replace

from common.lab.script.watcher import Watcher
from common.lab.stage.messages import Picture, Request
from common.lab.stage.playback import RATE, Playback, never_shown
from common.lab.stage.runner import Runner
from common.lab.system.inputs import Input, Moment, is_press
from common.lab.system.options import Start
from common.lab.ui.checking import Checking
from common.lab.ui.viewing import Viewing

_QUIET = 0.25  # seconds without a change before a frame is recorded, antialiased and checked
_STUCK = 3.0  # seconds of one turn, after which the window says where the program is
# Seconds that a program may take to come back to where it was, before idle turns are left out.
_WHILE_DRAGGING, _WHILE_RUNNING, _WHILE_PAUSED = 0.1, 2.0, 8.0


class Live:
    def __init__(self, viewing: Viewing, runner: Runner, start: Start) -> None:
        self.viewing, self._runner = viewing, runner
        self.playback = Playback(runner, start.time or 0.0)
        self.time, self._fixed_clock = start.time or 0.0, start.time is not None
        self.inputs: list[Input] = []
        self.holding = False  # a value is being dragged
        self.one_frame = self.fit = False  # asked for, and not yet done
        self.checking = Checking()
        self._watcher = Watcher()
        self._watcher.watch([viewing.experiment.path])
        self._asked: Request | None = None  # without what differs from turn to turn
        self._sent: Request | None = None
        self._started = self._settled = self._checked = False
        self._changed_at = self._ticked_at = self._due = time.monotonic()
        self._reported = ""
        if start.keys or start.frame:
            base = replace(viewing.request, record=True)
            self._take(base, self.playback.seek(base, start.keys, start.frame, 30))
            self._asked, self.time = viewing.request, self.playback.time
            viewing.paused = start.frame is not None
        viewing.paused |= viewing.view.until is not None

    def restart(self) -> None:
        """From the beginning, with no keys pressed."""
        self.playback.forget()
        self._asked, self.time = None, self.time * self._fixed_clock

    def take_saves(self) -> None:
        if self._watcher.saved():
            self.viewing.experiment.reload()

    def note_own_save(self) -> None:
        paths = [source.path for source in self.viewing.sources]
        self._watcher.forget(paths)
        self._watcher.watch(paths)

    @property
    def waiting(self) -> bool:
        return self._runner.request is not None

    @property
    def restless(self) -> bool:
        viewing = self.viewing
        return (viewing.picture.animated and not viewing.paused) or bool(self._watcher.changed())

    def update(self, wait: float = 0) -> bool:
        """Ask for the next picture. True if one comes within `wait` seconds."""
        self.take_saves()
        self._ask()
        viewing, runner, fresh = self.viewing, self._runner, False
        if self._sent and (picture := runner.answer(wait)):
            self.playback.took(self._sent, picture)
            self._take(self._sent, picture)
            self._sent, fresh = None, True
            self._ask()
        elif self._sent and runner.waited > _STUCK:
            if self._sent.program != viewing.request.program or self._asked is None:
                runner.restart()
                self.playback.interrupted()
                self._sent = self._asked = None
            elif not viewing.fault or (runner.place and viewing.fault.line is None):
                viewing.fault = runner.stuck(
                    "the script is still at this line, and has shown no frame for some seconds. "
                    "If it is only slow, its picture will come",
                    "timeout",
                )
                self._report()
                fresh = True
        if (findings := self.checking.findings) is not None:
            self.checking.findings, fresh = None, True
            viewing.take_findings(findings)
        return fresh

    def ask_for_tries(self) -> None:
        """They come with the next check, which is of the picture as it then stands."""
        self.checking.guessing, self._checked = True, False

    def _check(self) -> None:
        viewing, checking = self.viewing, self.checking
        if checking.guessing or any(s.severity in viewing.severities for s in viewing.suspects):
            request = replace(viewing.request, moments=self.playback.brief(), wait=False)
            checking.start(request, viewing.running_sources, viewing.suspects)
        else:  # which spares a second process
            checking.cancel()
            checking.findings = []

    def _take(self, request: Request, picture: Picture) -> None:
        viewing, experiment = self.viewing, self.viewing.experiment
        if not self._started and (picture.shown or picture.fault):
            self._started = True
            viewing.refuse_misuse(picture)
        viewing.take(picture)
        experiment.index = (
            min(experiment.index, len(experiment.steps) - 1) if picture.steps else experiment.index
        )
        if (
            picture.suspects is not None
            and not picture.fault
            and request.program == viewing.request.program
        ):
            self._check()
        self._watcher.watch(picture.files)
        self._watcher.forget(picture.written)
        self._due = self._ticked_at + max(picture.delay, 1 / RATE)
        if picture.fitted:
            viewing.view = replace(viewing.view, pose=picture.fitted)
        if picture.shown and request.moments:
            self._settled = picture.recorded and (picture.own_loop or not request.draft)
        if picture.shown or picture.fault or not picture.animated:
            self.one_frame = False
        if picture.unshown and (len(self.playback.moments) > RATE or not picture.animated):
            viewing.fault = never_shown(request, picture)
        self._report()

    def _report(self) -> None:
        fault = self.viewing.fault
        if fault and str(fault) != self._reported and not self.holding:
            print(fault, file=sys.stderr, flush=True)
        if not self.holding:
            self._reported = str(fault or "")

    def _ask(self) -> None:
        if self._sent is None and (request := self._next()):
            self._sent = request
            self._runner.ask(request)

    def _next(self) -> Request | None:
        viewing, picture, now = self.viewing, self.viewing.picture, time.monotonic()
        wanted, asked, own_loop = viewing.request, self._asked, viewing.own_loop
        edited = asked is None or wanted.program != asked.program
        redraw = asked is None or edited or wanted.view != asked.view
        redraw = redraw or bool(asked and not own_loop and wanted.click != asked.click)
        if redraw or any(map(is_press, self.inputs)):
            self._changed_at, self._checked = now, self._checked and not (edited or self.inputs)
        if edited:
            self.checking.cancel()
        if viewing.fault and not (edited or (redraw and not own_loop)):
            self.inputs.clear()
            return None

        runs = not (viewing.paused or (self.holding and own_loop))
        clocked = runs and (own_loop or (picture.animated and not self._fixed_clock))
        due = clocked and picture.animated and now >= self._due
        quiet = now > self._changed_at + _QUIET and not self.holding and picture.progress is None
        inspect = quiet and not (
            self._checked and (self._settled or (clocked and picture.animated))
        )
        more = (
            self.one_frame
            or picture.stale
            or picture.progress is not None
            or bool(self.inputs and runs)
        )
        questions = asked is not None and (wanted.click, wanted.pointed) != (
            asked.click,
            asked.pointed,
        )
        if not (redraw or due or inspect or more or questions or self.fit):
            return None

        self._asked = wanted
        base = replace(wanted, wait=False, draft=not inspect, fit=self.fit)
        base = replace(base, check=inspect and not self._checked)
        self._checked, self.fit = self._checked or inspect, False
        if not (redraw or due or more) and self._settled and self.playback.can_resume(base):
            return replace(base, moments=(), resume=True)  # the recording has the answer

        pressed = any(map(is_press, self.inputs)) and not picture.animated
        base = replace(base, record=inspect or pressed or (viewing.paused and not self.holding))
        self.time += 1 / RATE if self.one_frame else min(now - self._ticked_at, 0.5) * clocked
        self._ticked_at, self._settled = now, self._settled and not redraw
        forced = redraw or inspect or questions or picture.stale
        moment = Moment(self.time, tuple(self.inputs) if runs else (), forced)
        budget = _WHILE_DRAGGING if self.holding else _WHILE_RUNNING if runs else _WHILE_PAUSED
        if not own_loop:
            del self.playback.moments[:]
        elif not (self.one_frame or (runs and not edited)):
            return self.playback.request(base, None, budget, self.holding)
        self.inputs = self.inputs * (not runs)
        return self.playback.request(base, moment, budget, self.holding)
