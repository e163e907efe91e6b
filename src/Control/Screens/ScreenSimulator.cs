using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Screens;

/// <summary>Runs the jobs of one screen: draws the cells, gives each its set, and lets them settle. Not thread-safe.</summary>
internal sealed class ScreenSimulator
{
    private readonly ScreenSetup setup;
    private readonly Rng rng = new(0);
    private readonly StartSampler starts;
    private readonly Settler settler;
    private readonly CellPool treated, released;

    public ScreenSimulator(ScreenSetup setup)
    {
        this.setup = setup;
        int stateWords = CompiledNetwork.Of(setup.Network).WordCount;
        starts = new StartSampler(setup.Starts, rng);
        settler = new Settler(setup, rng);
        treated = new CellPool(stateWords);
        released = new CellPool(stateWords);
    }

    /// <summary>A tally for each set of the job.</summary>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public FateTally[] Run(ScreenJob job, CancellationToken stop)
    {
        rng.Reseed(job.Seed);
        FateTally[] tallies = Array.ConvertAll(job.Sets, _ => FateTally.Empty(setup.Readouts.Length));
        int[][] nothingHeld = Array.ConvertAll(job.Sets, _ => Array.Empty<int>());
        Treat(job);
        if (setup.Kind == PerturbationKind.Temporary)
        {
            released.Reset(job.Sets.Length, job.Cells);
            settler.Settle(treated, job.Sets, tallies, restInto: released, stop);
            settler.Settle(released, nothingHeld, tallies, restInto: null, stop);
        }
        else
        {
            settler.Settle(treated, setup.Kind == PerturbationKind.Permanent ? job.Sets : nothingHeld, tallies, restInto: null, stop);
        }
        return tallies;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Treat(ScreenJob job)
    {
        treated.Reset(job.Sets.Length, job.Cells);
        for (int cell = 0; cell < job.Cells; cell++)
        {
            for (int set = 0; set < job.Sets.Length; set++)
            {
                Span<ulong> state = treated.Add(set, free: int.MaxValue);
                starts.Draw(state);
                foreach (int literal in job.Sets[set]) Bits.Put(state, literal >> 1, on: (literal & 1) == 1);
            }
        }
    }
}
