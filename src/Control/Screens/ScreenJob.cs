using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>What a simulator needs for every job of a screen, all in terms of the genes that can affect the result.</summary>
/// <param name="Network">Those genes.</param>
/// <param name="Target">The markers.</param>
/// <param name="Kind">When the genes of a set are released.</param>
/// <param name="Starts">Each cell is drawn from one of these, chosen uniformly.</param>
/// <param name="Readouts">For each, the weight of every gene.</param>
internal sealed record ScreenSetup(
    BooleanNetwork Network, Pattern Target, PerturbationKind Kind, ImmutableArray<Population> Starts, double[][] Readouts);

/// <summary>Some cells for each of some sets. Its result depends on nothing else, so it may be run anywhere, and again.</summary>
/// <param name="Sets">Each lists its Boolean genes as twice the position, plus 1 for on.</param>
/// <param name="Cells">For each set.</param>
/// <param name="Seed">Seeds the starts and the orders of updates.</param>
internal sealed record ScreenJob(int[][] Sets, int Cells, ulong Seed);

/// <summary>Where the jobs of one screen are run: on this machine's threads, or on a cluster.</summary>
internal interface IScreenWorkers : IDisposable
{
    /// <summary>How many jobs are worked on at once. More may be handed in, and then wait.</summary>
    int Count { get; }

    /// <summary>A tally for each set of the job.</summary>
    Task<FateTally[]> RunAsync(ScreenJob job, CancellationToken stop);
}
