using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Search.Beam;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;

namespace PbnStac.Learner.Sampled;

/// <summary>One pair as a question of its own, for the network and the teacher's quick search. What it meets is forgotten with it.</summary>
internal sealed class PairSolver : IAgent
{
    // Runs of a step before the teacher takes it for sure. More keep rarer outcomes out of the examples, and slow every step.
    private const int RunsOfStep = 24;

    private readonly Pair pair;
    private readonly CancellationToken stop;
    private readonly Lazy<LaneBatch> batch;
    private readonly Lazy<Neighbourhood> neighbourhood;
    private readonly Dictionary<int, Intervention?> searched = [];

    public PairSolver(PolicyNetwork network, Pair pair, ulong seed, CancellationToken stop = default)
    {
        this.pair = pair;
        this.stop = stop;
        var question = new Question([pair.Source], HasAllSources: true, pair.Goal, [pair.Goal.Pattern]);
        Simulator = new CellSimulator(new DecisionProcess(network.Core with { Question = question }, stop));
        Simulator.Reseed(seed);
        Network = new PolicyAgent(network, Mdp, pair.Goal.Pattern);
        batch = new(() => new LaneBatch(Simulator));
        neighbourhood = new(() => new Neighbourhood(Simulator, batch.Value, Network));
    }

    public CellSimulator Simulator { get; }

    public DecisionProcess Mdp => Simulator.Mdp;

    public PolicyAgent Network { get; }

    public Neighbourhood Neighbourhood => neighbourhood.Value;

    /// <summary>The states in which the network alone makes a step in one run, up to the first that comes twice.</summary>
    /// <remarks>Between fixed points the run also ends at a step into an oscillation, which the teacher would rather avoid.</remarks>
    public List<int> RunOfNetwork(out bool hasArrived)
    {
        List<int> met = [];
        int rest = Mdp.Catalog.Locate(pair.Source);
        bool staysSteady = IsBetweenFixedPoints(rest);
        bool IsWelcome(Attractor reached) => !Mdp.IsAvoided(reached) && (reached.IsFixedPoint || !staysSteady);
        bool GoesOn() => rest >= 0 && !Mdp.IsGoal(rest) && IsWelcome(Mdp.RestingStates[rest].Attractor) && !met.Contains(rest);
        while (GoesOn() && met.Count < Mdp.MaxSteps)
        {
            met.Add(rest);
            if (Network.Choose([Mdp.RestingStates[rest]], pair.Goal) is [Intervention flips]) rest = Simulator.Apply(rest, flips);
        }
        hasArrived = Mdp.IsGoal(rest);
        return met;
    }

    /// <summary>The steps to the target, last first; none if no way was found. Gambles and needless oscillations are a last resort.</summary>
    public List<Measurement> Search(int root) => Search(root, allowsGambles: false) is { Count: > 0 } sure ? sure : Search(root, allowsGambles: true);

    /// <summary>The teacher's choices. It uses this object's simulator, so they must be played on another.</summary>
    public Intervention?[] Choose(IReadOnlyList<RestingState> rests, Goal goal) => [.. rests.Select(ChoiceIn)];

    private Intervention? ChoiceIn(RestingState state)
    {
        int rest = Mdp.Catalog.Locate(state.Witness);
        if (!Mdp.IsGoal(rest) && searched.TryAdd(rest, null))
            foreach (Measurement step in Search(rest)) searched[step.From] = step.Flips;
        return searched.GetValueOrDefault(rest);
    }

    private bool IsBetweenFixedPoints(int from) => pair.Goal.Pattern.IsState && Mdp.RestingStates[from].Attractor.IsFixedPoint;

    private bool Oscillates(Outcome outcome) => outcome.To >= 0 && !Mdp.RestingStates[outcome.To].Attractor.IsFixedPoint;

    private List<Measurement> Search(int root, bool allowsGambles)
    {
        bool staysSteady = !allowsGambles && IsBetweenFixedPoints(root);
        var job = new SearchJob(JobKind.BeamSearch, Seed: 0, [], [], RunsOfStep)
        {
            AllowsGambles = allowsGambles,
            AllowsLastResorts = !staysSteady,
            CostToBeat = Mdp.FailureCost,
        };
        var sampler = new OutcomeSampler(Simulator, batch.Value);
        Measurement? Measure(Trial trial)
        {
            Measurement? step = sampler.MeasureStep(trial, RunsOfStep, mustBeSure: !allowsGambles);
            return staysSteady && step is not null && Array.Exists(step.Outcomes, Oscillates) ? null : step;
        }

        var wide = new EvolutionarySuccessors(Simulator, batch.Value, Network.Relaxed, pair.Goal.Pattern, job);
        var steps = new ProposalsFirst(Mdp, Network, Neighbourhood, wide, staysSteady);
        var beam = new BeamSearch(Mdp, steps, Network.Relaxed, Measure, job);

        // After its path, a beam search reports some other first steps.
        List<Measurement> found = beam.From(root, stop);
        bool arrives = found.Count > 0 && found[0].Outcomes.Any(outcome => Mdp.IsGoal(outcome.To));
        return arrives ? found[..(found.FindIndex(step => step.From == root) + 1)] : [];
    }
}
