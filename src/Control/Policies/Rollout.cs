using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>Makes an agent for a question, given an attractor that meets its goal.</summary>
internal delegate IAgent AgentFactory(DecisionProcess mdp, Pattern target);

/// <summary>Writes down what an agent does from a question's sources, as a strategy. Simulation only says where its steps lead.</summary>
internal static class Rollout
{
    /// <param name="problem">A problem with one question.</param>
    /// <param name="agentFor">Who chooses.</param>
    /// <param name="statesPerSource">The likeliest so many states get a step. More cover rarer outcomes, in a longer protocol.</param>
    /// <param name="seed">Seeds the runs.</param>
    /// <param name="stop">Leaves the remaining states without a step.</param>
    public static Strategy Of(Problem problem, AgentFactory agentFor, int statesPerSource, ulong seed, CancellationToken stop)
    {
        var mdp = new DecisionProcess(problem, stop);
        var simulator = new CellSimulator(mdp);
        simulator.Reseed(seed);
        var sampler = new OutcomeSampler(simulator, new LaneBatch(simulator));
        int[] sources = [.. mdp.Sources().SelectMany(mdp.Catalog.RestsOf)];
        Dictionary<int, Measurement?> moves = [];
        foreach (int source in sources)
        {
            Pattern target = new ReferenceAttractor(simulator).Near(mdp.RestingStates[source].Witness, isLaterSearch: false);
            IAgent agent = agentFor(mdp, target);
            var likeliest = new PriorityQueue<int, double>([(source, -1)]);
            int most = moves.Count + statesPerSource;
            while (moves.Count < most && !stop.IsCancellationRequested && likeliest.TryDequeue(out int rest, out double minusChance))
            {
                if (rest < 0 || mdp.IsGoal(rest) || moves.ContainsKey(rest)) continue;
                moves[rest] = MoveIn(rest, agent, mdp, sampler);
                foreach (Outcome outcome in moves[rest]?.Outcomes ?? []) likeliest.Enqueue(outcome.To, minusChance * outcome.Probability);
            }
        }
        return Write(mdp, sources, ThatMayArrive(mdp, [.. moves.Values.OfType<Measurement>()]));
    }

    /// <summary>Null where the agent has nothing, or a step that may end in an avoided cell type.</summary>
    private static Measurement? MoveIn(int rest, IAgent agent, DecisionProcess mdp, OutcomeSampler sampler)
    {
        if (agent.Choose([mdp.RestingStates[rest]], mdp.Problem.Question!.Goal) is not [Intervention flips]) return null;
        if (!mdp.Allows(mdp.RestingStates[rest].View, flips)) return null;
        Measurement move = sampler.MeasureStep(new Trial(rest, flips), SampleBudget.FirstFresh, mustBeSure: false)!;
        return mdp.RisksAvoided(move) ? null : move;
    }

    /// <summary>Without the steps that only go round in circles.</summary>
    private static Measurement[] ThatMayArrive(DecisionProcess mdp, Measurement[] moves)
    {
        HashSet<int> arriving = [];
        bool LeadsOn(Measurement move) => move.Outcomes.Any(outcome => mdp.IsGoal(outcome.To) || arriving.Contains(outcome.To));
        for (int before = -1; before < arriving.Count;)
        {
            before = arriving.Count;
            foreach (Measurement move in Enumerable.Reverse(moves).Where(LeadsOn)) arriving.Add(move.From);
        }
        return Array.FindAll(moves, move => arriving.Contains(move.From));
    }

    private static Strategy Write(DecisionProcess mdp, int[] sources, Measurement[] moves)
    {
        var states = new Renumbering();
        foreach (int source in sources) states.Of(source);
        Measurement[] renumbered = Array.ConvertAll(moves, move => move.Renumber(states.Of));
        int[] choices = [.. Enumerable.Repeat(-1, states.Order.Count)];
        foreach (var (number, move) in renumbered.Index()) choices[move.From] = number;
        return new([.. states.Order.Select(rest => StrategyState.Of(mdp.RestingStates[rest]))], mdp.Goals(), renumbered, choices);
    }
}
