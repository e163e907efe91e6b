using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Simulation.Wide;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>Cuts sets and their cells into jobs, keeps the workers busy with a few at a time, and takes the results in order.</summary>
/// <remarks>The jobs and their seeds depend on the question alone, so the workers' number and timing change nothing.</remarks>
internal sealed class JobPipeline(ScreenQuestion question, IScreenWorkers workers)
{
    // More cells in a job say more of whether a set's cells are still on their way, and take more memory. Fewer share out more evenly.
    private const int MostCellsPerJob = 256, LeastCellsPerJob = 64, StateWordsPerJob = 1 << 21;

    // The few cells that are slow to settle can share a batch only if they belong to different sets, so a job must have many.
    private const int SetsPerJob = 16_384;

    // Results wait for slower ones before them, and the workers must not run dry meanwhile.
    private const int JobsAheadPerWorker = 4;

    /// <summary>Measures each set on so many cells. If it is stopped, the last sets that are taken may have had fewer.</summary>
    /// <param name="sets">As <see cref="ScreenSets"/> numbers them.</param>
    /// <param name="cells">For each set.</param>
    /// <param name="seed">Of this measurement.</param>
    /// <param name="take">Gets each set with its tally, in the order given.</param>
    /// <param name="advance">Is told of each number of cells that is done.</param>
    /// <param name="stop">Ends the work.</param>
    public void Measure(IEnumerable<int[]> sets, int cells, ulong seed, Action<int[], FateTally> take, Action<long> advance, CancellationToken stop)
    {
        int[][] block = [];
        FateTally[] totals = [];
        foreach ((int[][] jobSets, FateTally[] tallies) in Results(Jobs(sets, cells, seed), stop))
        {
            if (jobSets == block)
            {
                for (int set = 0; set < totals.Length; set++) totals[set].Add(tallies[set]);
            }
            else
            {
                HandOver();
                (block, totals) = (jobSets, tallies);
            }
            advance((long)tallies.Length * tallies[0].Cells);
        }
        HandOver();

        void HandOver()
        {
            for (int set = 0; set < totals.Length; set++) take(block[set], totals[set]);
        }
    }

    private IEnumerable<(int[][] Sets, ScreenJob Job)> Jobs(IEnumerable<int[]> sets, int cells, ulong seed)
    {
        int stateWords = NetworkState.WordCount(question.Setup.Network.Size);
        long number = 0;
        foreach (int[][] block in sets.Chunk(Math.Clamp(StateWordsPerJob / stateWords / LeastCellsPerJob, WideLanes.Count, SetsPerJob)))
        {
            int mostCells = Math.Clamp(StateWordsPerJob / stateWords / block.Length, LeastCellsPerJob, MostCellsPerJob);
            int jobsPerBlock = (cells + mostCells - 1) / mostCells;
            int[][] literals = Array.ConvertAll(block, question.Sets.LiteralsOf);
            for (int part = 0; part < jobsPerBlock; part++)
                yield return (block, new ScreenJob(literals, Cells: (cells + part) / jobsPerBlock, Rng.Stream(seed, number++)));
        }
    }

    /// <summary>Ends early, without an exception, once the work is stopped. No job outlives it.</summary>
    private IEnumerable<(int[][] Sets, FateTally[] Tallies)> Results(IEnumerable<(int[][] Sets, ScreenJob Job)> jobs, CancellationToken stop)
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var waiting = jobs.GetEnumerator();
        var running = new Queue<(int[][] Sets, Task<FateTally[]> Result)>();
        try
        {
            while (true)
            {
                while (running.Count < JobsAheadPerWorker * workers.Count && waiting.MoveNext())
                    running.Enqueue((waiting.Current.Sets, workers.RunAsync(waiting.Current.Job, abandon.Token)));
                if (!running.TryDequeue(out var oldest)) yield break;
                WaitFor(oldest.Result);
                if (!oldest.Result.IsCompletedSuccessfully && stop.IsCancellationRequested) yield break;
                yield return (oldest.Sets, oldest.Result.GetAwaiter().GetResult());
            }
        }
        finally
        {
            abandon.Cancel();
            WaitFor(Task.WhenAll(running.Select(job => job.Result)));
        }
    }

    private static void WaitFor(Task task) => task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
