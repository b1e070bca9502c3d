"""Systems that give each booking its cars when it is made, and never move it."""

from bisect import bisect, insort
from collections import defaultdict
from itertools import islice

from .workloads import Request, Workload

Diary = list[tuple[int, int]]


def car_days_sold(workload: Workload, best_fit: bool) -> int:
    """First-fit takes the first free cars, the preferred model first; best-fit, those left idle the least."""
    diaries: dict[str, list[Diary]] = defaultdict(list)
    for car in workload.cars:
        diaries[car.model].append([(-1, 0), *car.services, (workload.days, workload.days + 1)])

    sold = 0
    for request in workload.requests:
        candidates = (diary for model in request.models for diary in diaries[model])
        free = ((idle, diary) for diary in candidates if (idle := _idle_before(diary, request)) is not None)
        chosen = list(islice(sorted(free, key=lambda pair: pair[0]) if best_fit else free, request.quantity))
        if len(chosen) == request.quantity:
            sold += request.car_days
            for _, diary in chosen:
                insort(diary, (request.start, request.end))
    return sold


def _idle_before(diary: Diary, request: Request) -> int | None:
    """None if the car is not free."""
    after = bisect(diary, (request.start, request.end))
    idle = request.start - diary[after - 1][1]
    return idle if idle >= 0 and request.end <= diary[after][0] else None
