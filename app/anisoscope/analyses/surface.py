"""What the headers say of a survey's stations, of their heights, and of its processing."""

from dataclasses import replace

from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.history import MIGRATED_CARD
from anisoscope.formats.segy.surface import read_surface
from anisoscope.formats.segy.text_header import says_migrated, says_trimmed
from anisoscope.jobs.job import Job
from anisoscope.methods.conditioning.source import file_numbers, unfiltered
from anisoscope.methods.remembering import LastResult
from anisoscope.survey.gathers import Survey
from anisoscope.survey.surface import Surface

_SURFACES: LastResult[Surface] = LastResult()


def surface_of(survey: Survey, job: Job) -> Surface:
    """There are no stations or heights where the traces are stacks, or do not come from SEG-Y."""
    return _SURFACES.of(survey, None, lambda: _read(survey, job))


def _read(survey: Survey, job: Job) -> Surface:
    files, surface, texts = unfiltered(survey).source, Surface(), []
    if isinstance(files, SegyFiles):
        texts = [file.layout.text for file in files.files]
        if (numbers := file_numbers(survey)) is not None and len(numbers):
            surface = read_surface(files, numbers, job)
    said = {MIGRATED_CARD in text or says_migrated(text) for text in texts} - {None}
    trimmed = any(map(says_trimmed, texts)) or any(harm.step == "trim" for harm in survey.harms)
    return replace(surface, migrated=said.pop() if len(said) == 1 else None, trimmed=trimmed)
