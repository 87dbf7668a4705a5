"""Downloading one file: conditionally, with a progress bar, resuming where it was cut."""

import json
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

import requests
from tqdm import tqdm

from surto.config.data import Download, Limits
from surto.errors import SurtoError
from surto.files import read_json, write_json
from surto.sources.publishers import is_url
from surto.sources.retry import PassingFailure, get, with_retries

CHUNK_BYTES = 1 << 16
LARGEST_API_ANSWER_MB = 5
Validators = dict[str, str]  # the ETag and Last-Modified that a file came with


def ministry_link(settings: Download) -> str:
    """Ask the Ministry's API where the present release is."""

    def ask() -> bytes:
        headers = {"X-Parse-Application-Id": settings.ministry_client_id}
        with get(settings.ministry_api, headers, settings) as response:
            answer = b""
            for chunk in _chunks(response, settings):
                answer += chunk
                if len(answer) > LARGEST_API_ANSWER_MB * 1e6:
                    raise SurtoError("the API's answer is far too large")
            return answer

    try:
        found = json.loads(with_retries(ask, settings))
        for step in settings.ministry_link.split("."):
            found = found[int(step) if isinstance(found, list) else step]
    except (ValueError, LookupError, TypeError):
        found = None
    if not isinstance(found, str) or not is_url(found):
        raise SurtoError(
            f"the API's answer has no link at {settings.ministry_link} (download.ministry_link)"
        )
    return found


def download(
    url: str, target: Path, known: Validators, settings: Download, limits: Limits
) -> Validators | None:
    """Fetch `url` into `target`. None if the server says that the `known` version is current."""
    return with_retries(lambda: _attempt(url, target, known, settings, limits), settings)


def _attempt(
    url: str, target: Path, known: Validators, settings: Download, limits: Limits
) -> Validators | None:
    progress_note = target.with_name(f"{target.name}.json")
    headers = _resume_headers(url, target, progress_note) or {
        request: known[name]
        for name, request in (("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since"))
        if name in known
    }
    with get(url, headers, settings) as response:
        if response.status_code == 304 and known:
            return None
        have = target.stat().st_size if "Range" in headers and response.status_code != 200 else 0
        resumed = response.headers.get("Content-Range", "").startswith(f"bytes {have}-")
        if response.status_code != 200 and not resumed:
            target.unlink(missing_ok=True)
            raise PassingFailure("the server would not resume the download")
        length = response.headers.get("Content-Length", "")
        total = have + int(length) if length.isdecimal() else None
        _check_size(total or 0, limits)
        if have:
            validators: Validators = read_json(progress_note)["validators"]
        else:
            names = ("ETag", "Last-Modified")
            validators = {
                name: response.headers[name] for name in names if name in response.headers
            }
            target.unlink(missing_ok=True)
            as_sent = "Content-Encoding" not in response.headers
            write_json(progress_note, {"url": url if as_sent else "", "validators": validators})
        bar = tqdm(desc=target.stem, total=total, initial=have, unit="B", unit_scale=True)
        with bar, target.open("ab") as file:
            for chunk in _chunks(response, settings):
                have += file.write(chunk)
                bar.update(len(chunk))
                _check_size(have, limits)
    progress_note.unlink()
    return validators


def _resume_headers(url: str, target: Path, progress_note: Path) -> Mapping[str, str]:
    """Resume only under a validator, or halves of two releases could be joined."""
    if not (target.exists() and progress_note.exists() and target.stat().st_size):
        return {}
    earlier = read_json(progress_note)
    strong = [value for value in earlier["validators"].values() if not value.startswith("W/")]
    if earlier["url"] != url or not strong:
        return {}
    return {"Range": f"bytes={target.stat().st_size}-", "If-Range": strong[0]}


def _chunks(response: requests.Response, settings: Download) -> Iterator[bytes]:
    deadline = time.monotonic() + 60 * settings.longest_minutes
    try:
        for chunk in response.iter_content(CHUNK_BYTES):
            yield chunk
            if time.monotonic() > deadline:
                raise SurtoError(f"not finished after {settings.longest_minutes:g} minutes")
    except requests.RequestException as error:
        raise PassingFailure("the connection stalled or was cut in mid-file") from error


def _check_size(size: int, limits: Limits) -> None:
    if size > limits.download_mb * 1e6:
        raise SurtoError(f"the file is larger than {limits.download_mb:g} MB (limits.download_mb)")
