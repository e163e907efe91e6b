using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>Makes examples on pairs that it draws, by DAgger: the network plays, and a quick search takes over where it got to.</summary>
/// <remarks>
/// An example is a row of <see cref="Experience"/> with the <see cref="Hints"/> in place of a next state, and in place of a reward
/// the steps by which the relaxed plan was too short. Its sets are the substitutes of each switch; see <see cref="SoftLabels"/>.
/// </remarks>
internal static class Teacher
{
    /// <summary>The planned and the due genes of an example.</summary>
    public static void HintsAt(Experience examples, int row, out Span<ulong> planned, out Span<ulong> due)
    {
        Span<ulong> both = examples.PatternAt(row, Experience.Next);
        planned = both[..(both.Length / 2)];
        due = both[(both.Length / 2)..];
    }

    /// <summary>So many examples; fewer if most pairs cannot be solved, or time is up.</summary>
    public static Experience Teach(PolicyNetwork network, int count, ulong seed, CancellationToken stop)
    {
        int branches = network.Core.Limits.MaxFlips;
        var rows = Experience.Empty(network.Shape.Genes, branches, count, sets: branches);
        var pairs = new PairSampler(network.Core, seed, stop);
        int row = 0;
        for (int drawn = 0; drawn < count && row < count && pairs.Draw() is { } pair; drawn++)
        {
            var solver = new PairSolver(network, pair, Rng.Stream(seed, drawn), stop);
            List<int> met = solver.RunOfNetwork(out bool hasArrived);
            if (met.Count == 0) continue;

            // Where the network is stuck it has most to learn. Otherwise any point will do, and the harder last steps come up most.
            int root = hasArrived ? solver.Simulator.Rng.Pick(met) : met[^1];
            row = Write(solver, solver.Search(root), rows, row, network.Shape.None);
        }
        return rows.First(row);
    }

    /// <summary>Returns the next free row.</summary>
    private static int Write(PairSolver solver, List<Measurement> lastFirst, Experience rows, int row, int none)
    {
        DecisionProcess mdp = solver.Mdp;
        Pattern target = mdp.Problem.Question!.Goal.Pattern;
        double cost = 0;
        foreach (Measurement step in lastFirst)
        {
            // A heuristic counts the last step by the part of it that is used.
            cost += step == lastFirst[0] ? step.Flips.Genes.Sum(number => mdp.ShareOfStep(mdp.Switches.GeneOf(number))) : mdp.CostOf(step.Flips);
            RestingState state = mdp.RestingStates[step.From];
            if (row == rows.Count || PairSampler.UseOf(state.View, target) != PairUse.Training) continue;

            rows.Put(row, Experience.State, state.View);
            rows.Put(row, Experience.Goal, target);
            Hints hints = solver.Network.HintsFor(state.Witness);
            HintsAt(rows, row, out Span<ulong> planned, out Span<ulong> due);
            hints.Planned.Words.CopyTo(planned);
            hints.Due.Words.CopyTo(due);
            rows.PutAction(row, step.Flips.Genes, none);
            foreach (var (which, substitutes) in solver.Neighbourhood.SubstitutesIn(step.From, step.Flips, hints.Due).Index())
                substitutes.Words.CopyTo(rows.SetAt(row, which));
            rows.Rewards[row++] = (float)((cost - solver.Network.Relaxed.Estimate(state.Witness.Words)) / mdp.TypicalStep);
        }
        return row;
    }
}
