using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>A <see cref="PolicyNetwork"/> that is set to one target. It simulates nothing. Unlike other agents, it is for one thread.</summary>
internal sealed class PolicyAgent : IAgent
{
    private readonly PolicyNetwork network;
    private readonly DecisionProcess mdp;
    private readonly Pattern target;

    // The number that each of the network's genes has in the question's model; -1 where the question has left it out.
    private readonly int[] positions;

    /// <param name="network">The trained network.</param>
    /// <param name="mdp">A question about the same model, which may keep other genes and have other limits.</param>
    /// <param name="target">An attractor that meets its goal.</param>
    public PolicyAgent(PolicyNetwork network, DecisionProcess mdp, Pattern target)
    {
        this.network = network;
        this.mdp = mdp;
        this.target = target;
        positions = PositionsIn(mdp.Problem.Network, network.Core.Network);

        // The relaxed plan is an input, so it must be the same in training and in use.
        Relaxed = new RelaxedPlanHeuristic(mdp, target, new Rng(0));
    }

    public IHeuristic Relaxed { get; }

    private PolicyShape Shape => network.Shape;

    public Intervention?[] Choose(IReadOnlyList<RestingState> rests, Goal goal) =>
        [.. rests.Select(rest => Propose(rest.View, rest.Witness, draws: 0, rng: null).FirstOrDefault())];

    /// <summary>The likeliest step, and then some that are drawn by their probabilities. All are allowed.</summary>
    public List<Intervention> Propose(Pattern view, NetworkState state, int draws, Rng? rng)
    {
        float[] input = InputFor(view, HintsFor(state));
        float[] context = network.Context(input);
        List<Intervention> steps = [Decode(view, input, context, noise: null)];
        for (int draw = 0; draw < draws; draw++) steps.Add(Decode(view, input, context, rng));
        return [.. steps.Where(step => step.Genes.Length > 0).Distinct()];
    }

    /// <summary>All switches, with the likeliest to begin a step first.</summary>
    public int[] Ranking(Pattern view, Hints hints)
    {
        float[] input = InputFor(view, hints);
        float[] logits = network.Logits(input, network.Context(input));
        return [.. Enumerable.Range(0, Shape.None).OrderByDescending(choice => logits[choice]).Select(SwitchOf).Where(number => number >= 0)];
    }

    /// <summary>The cost still to pay, as <see cref="IHeuristic.Estimate"/> counts it.</summary>
    public double Estimate(NetworkState state)
    {
        float correction = network.Correction(network.Context(InputFor(Pattern.Of(state), HintsFor(state))));
        return Math.Max(0, Relaxed.Estimate(state.Words) + correction * mdp.TypicalStep);
    }

    public Hints HintsFor(NetworkState state)
    {
        List<Intervention> plan = Relaxed.HelpfulActions(state.Words);
        List<int> due = [];
        foreach (Intervention part in plan)
        {
            bool isLoop = !mdp.Network.Inputs[part.Genes[0]];
            if (isLoop && due.Count + part.Genes.Length > mdp.MaxFlips) break;
            due.AddRange(part.Genes);
        }
        NetworkState SetOf(IEnumerable<int> genes) => NetworkState.Zero(state.Length).Flip([.. genes.Distinct()]);
        return new(SetOf(plan.SelectMany(part => part.Genes)), SetOf(due));
    }

    private static int[] PositionsIn(BooleanNetwork model, BooleanNetwork core)
    {
        if (ReferenceEquals(model, core)) return [.. Enumerable.Range(0, core.Size)];
        Dictionary<string, int> numberOf = model.Genes.Index().ToDictionary(gene => gene.Item.Name, gene => gene.Index);
        return [.. core.Genes.Select(gene => numberOf.GetValueOrDefault(gene.Name, -1))];
    }

    private static int SignOf(Pattern pattern, int gene) => pattern.Free[gene] ? 0 : pattern.Values[gene] ? 1 : -1;

    private float[] InputFor(Pattern view, Hints hints)
    {
        var (planned, due) = hints;
        var input = new float[Shape.Inputs];
        for (int gene = 0; gene < positions.Length; gene++)
            if (positions[gene] is >= 0 and int at) Shape.Encode(input, gene, SignOf(view, at), SignOf(target, at), planned[at], due[at]);
        return input;
    }

    private Intervention Decode(Pattern view, float[] input, float[] context, Rng? noise)
    {
        var step = new Intervention([]);
        while (step.Genes.Length < mdp.MaxFlips)
        {
            float[] logits = network.Logits(input, context);
            if (noise is not null) AddGumbelNoise(logits, noise);
            int choice = BestAllowed(logits, view, step);
            if (choice == Shape.None) break;
            step = Intervention.Of([.. step.Genes, SwitchOf(choice)]);
            context = network.WithChoice(context, choice);
        }
        return step;
    }

    // The largest logit is then a draw from their softmax.
    private static void AddGumbelNoise(float[] logits, Rng rng)
    {
        foreach (ref float logit in logits.AsSpan()) logit -= MathF.Log(-MathF.Log((float)rng.Unit()));
    }

    /// <summary>"None" only ends a step that has a switch, or for which none is allowed.</summary>
    private int BestAllowed(float[] logits, Pattern view, Intervention step)
    {
        while (true)
        {
            int best = Shape.None;
            float most = step.Genes.Length == 0 ? float.NegativeInfinity : logits[Shape.None];
            for (int choice = 0; choice < Shape.None; choice++)
            {
                if (!(logits[choice] > most)) continue;
                best = choice;
                most = logits[choice];
            }
            if (best == Shape.None || MayAdd(view, step, SwitchOf(best))) return best;
            logits[best] = float.NegativeInfinity;
        }
    }

    private bool MayAdd(Pattern view, Intervention step, int number) =>
        number >= 0 && !step.Genes.Contains(number) && mdp.Allows(view, Intervention.Of([.. step.Genes, number]));

    private int SwitchOf(int choice)
    {
        var (keepsValue, gene) = Math.DivRem(choice, Shape.Genes);
        return positions[gene] < 0 ? -1 : keepsValue * mdp.Network.Size + positions[gene];
    }
}
