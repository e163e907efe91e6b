using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner.Acting;

/// <summary>All that one simulator does: episodes, PASIP visit counts, search jobs and evaluation. Not thread-safe.</summary>
internal sealed class Simulator(Problem problem, TrainingSettings settings) : IDisposable
{
    // On a model with endless attractors, what has been met is forgotten now and then to keep memory flat.
    private const int MostRestsKept = 100_000;
    private const int GoalsProposedFor = 64;

    private readonly List<NetworkState> registered = [];
    private Workbench bench = new(problem, settings, []);
    private NetworkAgent? agent;

    /// <summary>How many of the registry's entries this simulator has.</summary>
    public int Registered => registered.Count;

    private NetworkAgent Agent => agent ?? throw new InvalidOperationException("The simulator has no weights yet.");

    public void Register(NetworkState[] entries)
    {
        registered.AddRange(entries);
        bench.Environment.Register(entries);
    }

    public void Load(float[] weights)
    {
        if (agent is null) agent = new NetworkAgent(new Arena(problem with { Attractors = [] }), settings, weights);
        else agent.Load(weights);
    }

    /// <summary>PASIP step I from random states.</summary>
    public VisitCounts[] Survey(int starts, ulong seed)
    {
        Player player = Ready(seed);
        var pasip = new Pasip(player.Cell, problem.Network.Size, settings.Pasip);
        return [.. Enumerable.Range(0, starts).Select(_ =>
        {
            player.Cell.Load(player.Rng.StateIn(problem.Network.Held).Words);
            return pasip.Survey();
        })];
    }

    public (Experience Experience, VisitCounts[] Reports) Play(int transitions, double epsilon, ulong seed, CancellationToken stop)
    {
        Ready(seed);
        bench.Environment.Reports.Clear();
        return (bench.Actor.Play(Agent.Network, transitions, epsilon, stop), [.. bench.Environment.Reports]);
    }

    public Findings Search(SearchJob job, CancellationToken stop)
    {
        Player player = Ready(job.Seed);
        if (job.Kind == JobKind.Confirm || agent is null || !settings.Proposes) return bench.Searcher.Do(job, stop);
        Rest rest = player.Arena.Rests[player.Arena.Catalog.Locate(job.Rests[0])];
        IEnumerable<Trial> proposals = player.Rng.Sample(player.Arena.Goals(), GoalsProposedFor)
            .SelectMany(goal => agent.Choose([rest], goal)).OfType<Intervention>().Select(flips => new Trial(0, flips));
        return bench.Searcher.Do(job with { Trials = [.. job.Trials.Union(proposals)] }, stop);
    }

    /// <summary>Plays the strategy, or the network where none is given.</summary>
    public Tally Evaluate(Strategy? strategy, Pair[] pairs, int runs, int horizon, ulong seed) =>
        Tally.Sum(Evaluator.Play(Ready(seed), strategy is null ? Agent : new StrategyAgent(strategy), pairs, runs, horizon, seed));

    public void Dispose() => agent?.Dispose();

    private Player Ready(ulong seed)
    {
        if (bench.Player.Arena.Rests.Count > MostRestsKept) bench = new Workbench(problem, settings, registered);
        bench.Player.Reseed(seed);
        return bench.Player;
    }

    private sealed class Workbench
    {
        public Workbench(Problem problem, TrainingSettings settings, IEnumerable<NetworkState> registered)
        {
            Player = new Player(new Arena(problem));
            Searcher = new Searcher(Player);
            Environment = settings.Preset == Preset.Paper
                ? new PaperEnvironment(Player, settings.Pasip)
                : new CheckedEnvironment(Player, settings.Pasip);
            Environment.Register(registered);
            Actor = new Actor(Environment, Player.Arena, settings, Player.Rng);
        }

        public Player Player { get; }

        public Searcher Searcher { get; }

        public IEnvironment Environment { get; }

        public Actor Actor { get; }
    }
}
