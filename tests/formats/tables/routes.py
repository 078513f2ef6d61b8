"""Routes in a short notation: "job: machine time|alternative time > next step; next job: ..."."""


def routes_of(instance):
    def step(options):
        return "|".join(f"{machine} {time:g}" for machine, time in options.items())

    return "; ".join(
        f"{job.name}: {' > '.join(map(step, job.operations))}" for job in instance.jobs
    )
