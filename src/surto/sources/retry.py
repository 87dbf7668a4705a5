"""HTTP requests with time-outs, and bounded retries for failures that may pass."""

import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import requests

from surto.config.data import Download
from surto.errors import SurtoError

Result = TypeVar("Result")
PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
UNREACHABLE_RETRIES = 1  # with no network at all, waiting only delays the message


class PassingFailure(SurtoError):
    def __init__(self, cause: str, wait: float = 0, unreachable: bool = False) -> None:
        super().__init__(cause)
        self.wait = wait
        self.unreachable = unreachable


def get(url: str, headers: Mapping[str, str], settings: Download) -> requests.Response:
    """Start a streamed request. 304 and 416 are answers; other refusals raise."""
    try:
        response = requests.get(
            url,
            # Byte ranges count the bytes as sent, so they must not be compressed on the way.
            headers={"User-Agent": "surto", "Accept-Encoding": "identity", **headers},
            timeout=(settings.connect_seconds, settings.stall_seconds),
            stream=True,
        )
    except requests.ReadTimeout as error:
        raise PassingFailure(f"no answer for {settings.stall_seconds:g} s") from error
    except requests.exceptions.SSLError as error:
        raise SurtoError("the server's certificate could not be verified") from error
    except requests.ConnectionError as error:
        raise PassingFailure("the server could not be reached", unreachable=True) from error
    except requests.RequestException as error:
        raise SurtoError(str(error)) from error
    if response.status_code in (200, 206, 304, 416):
        return response
    response.close()
    cause = f"the server answered HTTP {response.status_code} {response.reason}"
    if response.status_code in PASSING_STATUSES:
        raise PassingFailure(cause, _retry_after(response.headers.get("Retry-After", "")))
    raise SurtoError(cause)


def with_retries(attempt: Callable[[], Result], settings: Download) -> Result:
    tries = 0
    while True:
        tries += 1
        try:
            return attempt()
        except PassingFailure as failure:
            most = UNREACHABLE_RETRIES if failure.unreachable else settings.retries
            if tries > min(most, settings.retries):
                raise
            if failure.wait > settings.longest_wait_seconds:
                raise SurtoError(f"{failure}, and asks to wait {failure.wait:.0f} s") from failure
            backoff = settings.backoff_seconds * 2 ** (tries - 1)
            time.sleep(max(failure.wait, min(backoff, settings.longest_wait_seconds)))


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    try:
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0
