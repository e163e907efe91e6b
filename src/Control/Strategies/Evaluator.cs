using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Strategies;

/// <summary>A source attractor, named by a witness, and a goal that it does not meet.</summary>
internal sealed record Pair(NetworkState Source, Goal Goal);

/// <summary>Plays an agent on single trajectories, with no exploration.</summary>
internal static class Evaluator
{
    public const int DefaultRuns = 10;

    // Pairs are played in about so many chunks, of at most so many. Smaller ones share the work more evenly, and ask a network more often.
    private const int Chunks = 16, LargestChunk = 2048;

    /// <summary>Every pair that the problem asks about, grouped by goal.</summary>
    public static Pair[] PairsOf(DecisionProcess mdp)
    {
        var sources = Array.ConvertAll(mdp.Sources(), source => mdp.Catalog.Attractors[source]);
        return [.. mdp.Goals().Where(goal => goal.First is null || !mdp.IsAvoided(goal))
            .SelectMany(goal => sources.Where(source => !goal.IsMetBy(source)).Select(source => new Pair(source.Witness, goal)))];
    }

    /// <summary>One tally a pair, on several threads.</summary>
    public static Tally[] Play(Problem problem, IAgent agent, IReadOnlyList<Pair> pairs, int runs, ulong seed, int threads)
    {
        Pair[][] chunks = [.. pairs.Chunk(Math.Clamp(pairs.Count / Chunks, 1, LargestChunk))];
        CellSimulator[] simulators = Workers.Create(Math.Min(threads, chunks.Length), () => new CellSimulator(new DecisionProcess(problem)));
        Tally[] PlayChunk(CellSimulator simulator, int chunk) =>
            Play(simulator, agent, chunks[chunk], runs, problem.Limits.MaxSteps, Rng.Stream(seed, chunk));
        return [.. Workers.Map(simulators, chunks.Length, PlayChunk).SelectMany(tallies => tallies)];
    }

    /// <summary>The same with the runs shared among the threads. Soon after <paramref name="stop"/>, it makes do with the runs made.</summary>
    public static Tally[] PlayInInstalments(Problem problem, IAgent agent, IReadOnlyList<Pair> pairs, int runs, ulong seed, int threads,
        CancellationToken stop)
    {
        CellSimulator[] simulators = Workers.Create(threads, () => new CellSimulator(new DecisionProcess(problem, stop)));
        List<Tally[]> played = FreshRuns.InInstalments(
            simulators, runs, seed, (simulator, count, stream) => Play(simulator, agent, pairs, count, problem.Limits.MaxSteps, stream), stop);
        return [.. Enumerable.Range(0, pairs.Count).Select(pair => Tally.Sum(played.Select(tallies => tallies[pair])))];
    }

    /// <summary>One tally a pair.</summary>
    public static Tally[] Play(CellSimulator simulator, IAgent agent, IReadOnlyList<Pair> pairs, int runs, int horizon, ulong seed)
    {
        simulator.Reseed(seed);
        AttractorCatalog catalog = simulator.Mdp.Catalog;
        var tallies = new Tally[pairs.Count];
        foreach (var sameGoal in pairs.Index().GroupBy(pair => pair.Item.Goal))
        {
            int[] sources = [.. sameGoal.Select(pair => catalog.RestingStates[catalog.Locate(pair.Item.Source)].Owner)];
            var table = new Choices(simulator.Mdp, agent, sameGoal.Key);
            bool isAllPairs = simulator.Mdp.Problem.Question is null;
            table.Fetch(isAllPairs ? Enumerable.Range(0, catalog.RestingStates.Count) : sources.SelectMany(catalog.RestsOf));
            foreach (var (pair, source) in sameGoal.Zip(sources))
            {
                int[] starts = [.. catalog.RestsOf(source)];
                Tally tally = tallies[pair.Index] = new Tally { Runs = runs };
                for (int run = 0; run < runs; run++) PlayOnce(simulator, table, simulator.Rng.Pick(starts), horizon, tally);
            }
        }
        return tallies;
    }

    private static void PlayOnce(CellSimulator simulator, Choices table, int rest, int horizon, Tally tally)
    {
        for (int length = 0, flips = 0; ; length++)
        {
            Choice choice = rest == AttractorCatalog.Unsettled ? default : table[rest];
            if (choice.IsAvoided && length > 0) tally.Avoided++;
            else if (choice.IsGoal)
            {
                tally.Arrive(length);
                tally.Flips += flips;
            }
            else if (choice.Flips is null) tally.Uncovered++;
            else if (length < Math.Min(horizon, simulator.Mdp.MaxSteps))
            {
                flips += choice.Flips.Genes.Length;
                rest = length == 0 ? simulator.Apply(rest, choice.Flips) : simulator.Continue(rest, choice.Flips);
                continue;
            }
            return;
        }
    }

    private readonly record struct Choice(Intervention? Flips, bool IsGoal, bool IsAvoided);

    /// <summary>An agent's answers for one goal, asked for in batches where possible, since a network is slow to ask one by one.</summary>
    private sealed class Choices(DecisionProcess mdp, IAgent agent, Goal goal)
    {
        private readonly Dictionary<int, Choice> known = [];

        public Choice this[int rest]
        {
            get
            {
                if (known.TryGetValue(rest, out Choice choice)) return choice;
                Fetch([rest]);
                return known[rest];
            }
        }

        public void Fetch(IEnumerable<int> numbers)
        {
            int[] wanted = [.. numbers];
            RestingState[] rests = Array.ConvertAll(wanted, rest => mdp.RestingStates[rest]);
            foreach (var (i, flips) in agent.Choose(rests, goal).Index())
                known[wanted[i]] = new Choice(flips, goal.IsMetBy(rests[i].Attractor), mdp.IsAvoided(rests[i].Attractor));
        }
    }
}
