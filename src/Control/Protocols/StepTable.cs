using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Protocols as a table from state to step, for programs that replay them.</summary>
internal sealed class StepTable
{
    // More runs list rarer states, and make the table longer.
    private const int Runs = 2000, MostStates = 1 << 16;
    private const int JumpsPerGene = 50, MostStepsOfRun = 100;

    private readonly Trajectory cell;
    private readonly AttractorChecker checker;
    private readonly Dictionary<NetworkState, ProtocolStep> met = [];
    private readonly List<Attractor> oscillations = [];

    private StepTable(CompiledNetwork network, ulong seed)
    {
        cell = new Trajectory(network, new Rng(seed));
        checker = new AttractorChecker(network, CancellationToken.None);
    }

    /// <summary>A row for each step. A flip whose state leaves some genes open is repeated for the states of the attractors that runs meet.</summary>
    public static List<(Pattern State, ProtocolStep Step)> Rows(BooleanNetwork network, IReadOnlyList<Plan> plans, ulong seed)
    {
        List<(Pattern State, ProtocolStep Step)> rows = [.. plans.SelectMany(plan => plan.Steps).Select(step => (step.State, step))];

        // A schedule's rows are its steps in order.
        if (plans.Any(plan => plan.IsSchedule && plan.Steps.Length > 1)) return rows;

        Plan[] open = [.. plans.Where(plan => plan.Source.IsState && plan.Steps.Any(IsOpenFlip))];
        var table = new StepTable(CompiledNetwork.Of(network), seed);
        for (int run = 0; open.Length > 0 && run < Runs && table.met.Count < MostStates; run++) table.Follow(open[run % open.Length]);
        return [.. rows.Concat(table.met.Select(row => (State: Pattern.Of(row.Key), row.Value))).DistinctBy(row => row.State)];
    }

    private static bool IsOpenFlip(ProtocolStep step) => !step.State.IsState && step.Perturbation == PerturbationKind.Instant;

    private void Follow(Plan plan)
    {
        cell.Load(plan.Source.Values.Words);
        for (int made = 0; made < MostStepsOfRun; made++)
        {
            NetworkState state = cell.State;
            if (Note(plan, state) is not { } next) return;
            cell.Load(next.Treatment!.AppliedTo(Pattern.Of(state)).Values.Words);
            if (!cell.Run(JumpsPerGene * state.Length) && !TryNoteOscillation(plan)) return;
        }
    }

    /// <summary>The plan's step for the state, if it has one.</summary>
    private ProtocolStep? Note(Plan plan, NetworkState state)
    {
        ProtocolStep? step = plan.Steps.FirstOrDefault(step => step.State.Contains(state));
        if (step is not null) met.TryAdd(state, step);
        return step;
    }

    /// <summary>Notes every state of the oscillation that the cell is in; false if they are too many.</summary>
    private bool TryNoteOscillation(Plan plan)
    {
        NetworkState state = cell.State;
        if (oscillations.Find(known => known.Contains(state)) is { } listed) return listed.Size <= MostStates;
        if (!plan.Steps.Any(step => step.State.Contains(state))) return false;

        Attractor oscillation = checker.Follow(state);
        if (!oscillation.Contains(state)) return false;
        oscillations.Add(oscillation);
        if (oscillation.Size is not <= MostStates) return false;
        foreach (NetworkState phase in oscillation.States) Note(plan, phase);
        return true;
    }
}
