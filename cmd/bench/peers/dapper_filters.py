"""DAPPER's ETKF and LETKF on its own Lorenz-96 benchmark, with every optional statistic turned off."""

import os

import contest

contest.require("dapper")
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # threads only slow matrices this small
os.environ["MPLBACKEND"] = "Agg"


def main() -> None:
    import dapper
    import dapper.da_methods as methods
    import dapper.tools.progressbar
    from dapper.mods.Lorenz96.sakov2008 import HMM
    from dapper.tools.randvars import RV

    dapper.tools.progressbar.disable_progbar = True
    dapper.rc.comps["error_only"] = True
    dapper.rc.comps["max_spectral"] = 0

    truth, values, members = (contest.read(name).reshape(-1, HMM.Nx) for name in ("truth", "value", "members"))
    HMM.tseq.BurnIn = 0
    HMM.tseq.Ko = len(values) - 1
    HMM.X0 = RV(M=HMM.Nx, func=lambda _: members.copy())
    if contest.WORK.startswith("etkf"):
        method = methods.EnKF("Sqrt", N=len(members), infl=1.013)
    else:
        method = methods.LETKF(N=len(members), infl=1.04, loc_rad=4)

    contest.measure(lambda: method.assimilate(HMM, truth, values, liveplots=False))
    contest.write_answer(method.stats.mu.a[-1])


main()
