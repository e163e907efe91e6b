using Google.OrTools.Sat;

namespace PbnStac.Dynamics.Solving;

/// <summary>Clauses for the CP-SAT solver.</summary>
internal sealed class Formula : IClauses
{
    public const int True = IClauses.True, False = IClauses.False;

    private readonly CpModel model = new();

    public Formula() => model.Model.Variables.Add(new IntegerVariableProto { Domain = { 1, 1 } });

    public int NewVariable()
    {
        model.Model.Variables.Add(new IntegerVariableProto { Domain = { 0, 1 } });
        return model.Model.Variables.Count - 1;
    }

    public void Add(params int[] literals)
    {
        if (literals.Contains(True)) return;
        model.Model.Constraints.Add(
            new ConstraintProto { BoolOr = new BoolArgumentProto { Literals = { literals.Where(literal => literal != False) } } });
    }

    /// <summary>Asks for the solution in which the most of these literals hold.</summary>
    public void Prefer(IEnumerable<int> literals)
    {
        model.Model.Objective = new CpObjectiveProto();
        foreach (var same in literals.GroupBy(literal => literal < 0 ? ~literal : literal))
        {
            model.Model.Objective.Vars.Add(same.Key);
            model.Model.Objective.Coeffs.Add(same.Sum(literal => literal < 0 ? 1 : -1));
        }
    }

    /// <summary>One solution as the value of each literal, or null.</summary>
    /// <param name="effort">The limit in the solver's deterministic seconds, so that the answer does not depend on the machine's load.</param>
    /// <param name="isProved">False when the limit cut the search short, so that null proves nothing.</param>
    public Func<int, bool>? Solve(double effort, out bool isProved)
    {
        using var solver = new CpSolver { StringParameters = Parameters(FormattableString.Invariant($"max_deterministic_time:{effort}")) };
        CpSolverStatus status = solver.Solve(model);
        isProved = status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible;
        return status is CpSolverStatus.Optimal or CpSolverStatus.Feasible ? Reader(solver.Response!) : null;
    }

    /// <summary>Hands solutions to <paramref name="accept"/> until it returns false. True when there are proved to be no more.</summary>
    public bool Enumerate(double effort, Func<Func<int, bool>, bool> accept, CancellationToken stop)
    {
        string settings = FormattableString.Invariant($"max_deterministic_time:{effort} enumerate_all_solutions:true");
        using var solver = new CpSolver { StringParameters = Parameters(settings) };
        using var collector = new Collector(accept, stop);
        using CancellationTokenRegistration registration = stop.Register(solver.StopSearch);
        CpSolverStatus status = solver.Solve(model, collector);
        return status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible && !collector.WasStopped;
    }

    // These are plain satisfiability problems. The solver must also leave Ctrl-C to the program.
    private static string Parameters(string more) =>
        "num_workers:1 linearization_level:0 cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0 catch_sigint_signal:false " + more;

    private static Func<int, bool> Reader(CpSolverResponse response) =>
        literal => literal < 0 ? response.Solution[~literal] == 0 : response.Solution[literal] != 0;

    private sealed class Collector(Func<Func<int, bool>, bool> accept, CancellationToken stop) : CpSolverSolutionCallback
    {
        public bool WasStopped { get; private set; }

        public override void OnSolutionCallback()
        {
            WasStopped = WasStopped || stop.IsCancellationRequested || !accept(SolutionBooleanValue);
            if (WasStopped) StopSearch();
        }
    }
}
