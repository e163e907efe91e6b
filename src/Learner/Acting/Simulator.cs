using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Learner.Sampled;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner.Acting;

/// <summary>All that one simulator does: episodes, PASIP visit counts, search jobs and evaluation. Not thread-safe.</summary>
internal sealed class Simulator(Problem problem, TrainingSettings settings) : IDisposable
{
    // On a model with endless attractors, what has been met is forgotten at this size. Lower saves memory, and finds them again more often.
    private const int MostStatesKept = 100_000;

    // The goals for which the network proposes an intervention in a search job. More give the search more to try, and to sample.
    private const int GoalsProposedFor = 64;

    private readonly List<NetworkState> registered = [];
    private Workspace workspace = new(problem, settings, []);
    private readonly Problem? core = settings.Preset == Preset.Sampled ? CoreProblem.Of(problem) : null;
    private NetworkAgent? agent;
    private PolicyNetwork? policy;

    /// <summary>How many of the registry's entries this simulator has.</summary>
    public int Registered => registered.Count;

    private NetworkAgent Agent => agent ?? throw new InvalidOperationException("The simulator has no weights yet.");

    public void Register(NetworkState[] entries)
    {
        registered.AddRange(entries);
        workspace.Environment.Register(entries);
    }

    public void Load(float[] weights)
    {
        if (core is not null) policy = new PolicyNetwork(core, settings.Hidden, weights);
        else if (agent is null) agent = new NetworkAgent(new DecisionProcess(problem with { Attractors = [] }), settings, weights);
        else agent.Load(weights);
    }

    /// <summary>PASIP step I from random states.</summary>
    public VisitCounts[] RunPasip(int starts, ulong seed)
    {
        CellSimulator simulator = Ready(seed);
        var pasip = new Pasip(simulator.Cell, problem.Network.Size, settings.Pasip);
        var counts = new VisitCounts[starts];
        for (int start = 0; start < starts; start++)
        {
            simulator.Cell.Load(simulator.Rng.StartIn(problem.Network.Held, problem.Network).Words);
            counts[start] = pasip.Survey();
        }
        return counts;
    }

    public (Experience Experience, VisitCounts[] Reports) Play(int transitions, double epsilon, ulong seed, CancellationToken stop)
    {
        if (policy is not null) return (Teacher.Teach(policy, transitions, seed, stop), []);
        Ready(seed);
        workspace.Environment.Reports.Clear();
        return (workspace.Actor.Play(Agent.Network, transitions, epsilon, stop), [.. workspace.Environment.Reports]);
    }

    public SearchResult Search(SearchJob job, CancellationToken stop)
    {
        CellSimulator simulator = Ready(job.Seed);
        bool proposes = settings.Proposes && agent is not null && job.Kind != JobKind.Confirm;
        if (proposes) job = job with { Trials = [.. job.Trials.Union(Proposals(simulator, job.RestingStates[0]))] };
        return workspace.SearchWorker.Do(job, stop);
    }

    /// <summary>Plays the strategy, or the network where none is given.</summary>
    public Tally Evaluate(Strategy? strategy, Pair[] pairs, int runs, int horizon, ulong seed) => Tally.Sum(policy is null
        ? Evaluator.Play(Ready(seed), strategy is null ? Agent : new StrategyAgent(strategy), pairs, runs, horizon, seed)
        : pairs.Select((pair, i) => HeldOutEvaluation.Play(policy, pair, searches: false, runs, Rng.Stream(seed, i))));

    public void Dispose() => agent?.Dispose();

    /// <summary>What the network would do in the state where a search job starts, for some of the goals.</summary>
    private IEnumerable<Trial> Proposals(CellSimulator simulator, NetworkState witness)
    {
        RestingState start = simulator.Mdp.RestingStates[simulator.Mdp.Catalog.Locate(witness)];
        foreach (Goal goal in simulator.Rng.Sample(simulator.Mdp.Goals(), GoalsProposedFor))
            if (Agent.Choose([start], goal) is [Intervention flips]) yield return new Trial(0, flips);
    }

    private CellSimulator Ready(ulong seed)
    {
        if (workspace.Simulator.Mdp.RestingStates.Count > MostStatesKept) workspace = new Workspace(problem, settings, registered);
        workspace.Simulator.Reseed(seed);
        return workspace.Simulator;
    }

    /// <summary>The parts that share one numbering of attractors, and so are forgotten together.</summary>
    private sealed class Workspace
    {
        public Workspace(Problem problem, TrainingSettings settings, IEnumerable<NetworkState> registered)
        {
            Simulator = new CellSimulator(new DecisionProcess(problem));
            SearchWorker = new SearchWorker(Simulator);
            Environment = settings.Preset == Preset.Paper
                ? new PaperEnvironment(Simulator, settings.Pasip)
                : new AttractorEnvironment(Simulator, settings.Pasip);
            Environment.Register(registered);
            Actor = new Actor(Environment, Simulator.Mdp, settings, Simulator.Rng);
        }

        public CellSimulator Simulator { get; }

        public SearchWorker SearchWorker { get; }

        public IEnvironment Environment { get; }

        public Actor Actor { get; }
    }
}
