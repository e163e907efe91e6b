using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>The search for the refined strategy, with its jobs done by a session's simulators.</summary>
internal sealed class DistributedSearch
{
    // More batches end the search in fewer rounds; fewer bring its examples to the learner, and the network's proposals to it, sooner.
    private const int BatchesPerRound = 12;

    // More keep a simulator busy when jobs differ in length, but are chosen with less knowledge.
    private const int JobsPerSimulator = 2;

    private readonly Planner planner;
    private readonly SimulatorPool simulators;
    private readonly TimeProvider time;
    private readonly TimeSpan timeLimit;
    private readonly bool isResumed;
    private TimeSpan spent;

    public DistributedSearch(RunRequest request, Checkpoint? earlier, SimulatorPool simulators, TimeProvider time)
    {
        TrainingSettings settings = request.Settings;
        int width = Math.Max(settings.Search.Width, JobsPerSimulator * settings.Simulators);
        planner = new Planner(request.Problem, settings.Search with { Width = width }, settings.Seed);
        this.simulators = simulators;
        this.time = time;
        timeLimit = TimeLimit(request.Problem, settings);
        isResumed = earlier is not null;
        Strategy = earlier?.Strategy ?? new Strategy([], [], [], []);
        IsDone = earlier?.IsSearchDone ?? false;
        IsExact = earlier?.IsSearchExact ?? false;
    }

    /// <summary>The refined strategy as of the last <see cref="UpdateStrategy"/>.</summary>
    public Strategy Strategy { get; private set; }

    public bool IsDone { get; private set; }

    /// <summary>Whether every intervention was solved exactly.</summary>
    public bool IsExact { get; private set; }

    /// <summary>A witness of each attractor that the search has met.</summary>
    public IEnumerable<NetworkState> Attractors => planner.Attractors();

    public void Start()
    {
        if (isResumed) planner.Recall(Strategy);
        else UpdateStrategy();
    }

    public void UpdateStrategy() => Strategy = planner.Strategy();

    /// <summary>Makes attractors that training has met into sources and targets, which reopens a search that had ended.</summary>
    public void AddTargets(IEnumerable<NetworkState> witnesses)
    {
        foreach (NetworkState witness in witnesses) planner.Add(witness);
        if (Attractors.Count() > Strategy.Goals.Length) IsDone = false;
    }

    /// <param name="versions">The weights and registry that the simulators search with.</param>
    /// <param name="offerCheckpoint">Is given the way to the best strategy so far before each batch, since a round can be long.</param>
    /// <param name="stop">Ends the round early.</param>
    public async Task RunRoundAsync(Versions versions, Func<Func<Strategy>, Task> offerCheckpoint, CancellationToken stop)
    {
        for (int batch = 0; batch < BatchesPerRound && !IsDone && !stop.IsCancellationRequested; batch++)
        {
            long begun = time.GetTimestamp();
            List<SearchJob> jobs = planner.NextJobs();
            spent += time.GetElapsedTime(begun);
            await offerCheckpoint(() => BestSoFar(jobs));
            await RunBatchAsync(versions, jobs, stop);
            IsDone = planner.IsDone || spent > timeLimit;
            IsExact = planner.IsExact;
        }
    }

    private async Task RunBatchAsync(Versions versions, List<SearchJob> jobs, CancellationToken stop)
    {
        long begun = time.GetTimestamp();
        int setbacks = simulators.Setbacks;
        foreach (SearchResult result in await simulators.SearchAsync(versions, jobs, stop)) planner.Absorb(result);

        // An outage must not use up the search's time.
        if (simulators.Setbacks == setbacks) spent += time.GetElapsedTime(begun);
    }

    // Without a limit of the user's, a search that finds nothing must still end.
    private static TimeSpan TimeLimit(Problem problem, TrainingSettings settings) =>
        settings.Seconds is null && problem.Question is { } question ? TimeLimits.DefaultFor(question) : TimeSpan.MaxValue;

    // Amid sweeps the planner is not asked, since that would change what it does next.
    private Strategy BestSoFar(List<SearchJob> jobs) => jobs is [{ Kind: JobKind.Sweep }, ..] ? Strategy : planner.Strategy();
}
