using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Protocols as a table from state to step, for programs that replay them.</summary>
internal static class StepTable
{
    // More runs list rarer fixed points, and make the table longer.
    private const int Runs = 2000, MostFixedPoints = 20_000;
    private const int JumpsPerGene = 50, MostStepsOfRun = 100;

    /// <summary>A row for each step. A step that leaves open some genes that do not matter is repeated for the fixed points that runs meet.</summary>
    public static List<(Pattern State, ProtocolStep Step)> Rows(BooleanNetwork network, IReadOnlyList<Plan> plans, ulong seed)
    {
        // A schedule's rows are its steps in order.
        if (plans.Any(plan => plan.IsSchedule && plan.Steps.Length > 1)) return [.. plans.SelectMany(plan => plan.Steps)
            .Select(step => (step.State, step))];
        List<(Pattern State, ProtocolStep Step)> rows = [.. plans.SelectMany(plan => plan.Steps).Select(step => (step.State, step))];
        Plan[] open = [.. plans.Where(plan => plan.Source.IsState && plan.Steps.Any(IsOpenFlip))];
        var cell = new Trajectory(CompiledNetwork.Of(network), new Rng(seed));
        var met = new Dictionary<NetworkState, ProtocolStep>();
        for (int run = 0; open.Length > 0 && run < Runs && met.Count < MostFixedPoints; run++) Follow(open[run % open.Length], cell, met);
        return [.. rows.Concat(met.Select(row => (State: Pattern.Of(row.Key), row.Value))).DistinctBy(row => row.State)];
    }

    private static bool IsOpenFlip(ProtocolStep step) => !step.State.IsState && step.Perturbation == PerturbationKind.Instant;

    private static void Follow(Plan plan, Trajectory cell, Dictionary<NetworkState, ProtocolStep> met)
    {
        cell.Load(plan.Source.Values.Words);
        for (int made = 0; made < MostStepsOfRun; made++)
        {
            NetworkState state = cell.State;
            if (plan.Steps.FirstOrDefault(step => step.State.Contains(state)) is not { } next) return;
            met.TryAdd(state, next);
            cell.Load(next.Treatment!.AppliedTo(Pattern.Of(state)).Values.Words);
            if (!cell.Run(JumpsPerGene * state.Length)) return;
        }
    }
}
