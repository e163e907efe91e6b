using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;
using PbnStac.Storage;
using PbnStac.Tests.Reference;
using static PbnStac.Product.Tests.Training.LocalRun;

namespace PbnStac.Product.Tests.Training;

public sealed class InterruptionTests
{
    [Fact]
    public async Task A_local_run_carries_on_after_pauses_and_does_not_count_them()
    {
        var clock = new PausingClock();
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(1, clock);
        IRunGrain run = silo.Grains.GetGrain<IRunGrain>("test");

        // One long round keeps a call open for as long as Orleans takes to look for late ones.
        TrainingSettings settings = Small() with { Simulators = 1, UpdatesPerRound = 1000, MaxUpdates = 2000, TransitionsPerUpdate = 1 };
        await run.StartAsync(new RunRequest("model", [], AllPairs(Networks.Example("fate-switch.bnet")), settings), earlier: null);
        RunStatus status;
        while (!(status = await run.GetStatusAsync()).IsOver())
        {
            clock.Pause(TimeSpan.FromHours(3));
            await Task.Delay(50, Stop);
        }

        Assert.True(status.Phase == RunPhase.Finished, status.Error);
        Assert.Equal(1, status.Sessions);
        Assert.InRange(status.Latest!.Seconds, 0, TimeSpan.FromHours(1).TotalSeconds);
    }

    [Fact]
    public async Task A_search_that_is_stopped_returns_what_it_has_found()
    {
        // It is too large to be solved exactly, so sampling takes as long as is asked.
        Problem problem = AllPairs(Networks.Of([.. Enumerable.Range(0, 40).Select(gene => $"g{gene}, g{(gene + 1) % 40}")]));
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(1);
        ISimulatorGrain simulator = silo.Grains.GetGrain<ISimulatorGrain>(0, "test");
        await simulator.OpenAsync(new Session("test", "test", problem, Small()));
        var quick = new SearchJob(JobKind.Sweep, Seed: 1, [problem.Attractors[0].Witness], [], Samples: 1, Effort: 10);
        SearchJob[] jobs = [quick, .. Enumerable.Repeat(quick with { Samples = 1000, Effort = 10_000 }, 1000)];

        // On a busy machine the stop can come before the first job is done.
        SearchResult[] found = [];
        for (var wait = TimeSpan.FromSeconds(0.2); found is not [{ Moves.Length: > 0 }, ..] && wait.TotalSeconds < 30; wait *= 3)
        {
            using var stop = new CancellationTokenSource(wait);
            try
            {
                found = await simulator.SearchAsync(new Versions(Weights: null, Registered: 0), jobs, stop.Token);
            }
            catch (OperationCanceledException)
            {
                // The stop came before the call was under way.
            }
            Assert.True(stop.IsCancellationRequested);
        }

        Assert.Equal(jobs.Length, found.Length);
        Assert.NotEmpty(found[0].Moves);
    }

    /// <summary>The clock as a process sees it after it was suspended.</summary>
    private sealed class PausingClock : TimeProvider
    {
        private long skipped;

        public void Pause(TimeSpan length) => Interlocked.Add(ref skipped, (long)(length.TotalSeconds * TimestampFrequency));

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref skipped);
    }
}
