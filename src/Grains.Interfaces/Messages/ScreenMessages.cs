using PbnStac.Control;
using PbnStac.Control.Screens;
using PbnStac.Models;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces.Messages;

/// <summary>How a screen and its jobs travel to the silos. They are never stored.</summary>
internal static class ScreenMessages
{
    public static Mapping[] Mappings =>
    [
        Mapping.Of<StartGroup, StartGroupV2>(
            group => new([.. group.Genes], [.. group.Choices], [.. group.Weights]),
            stored => new([.. stored.Genes], [.. stored.Choices], [.. stored.Weights])),
        Mapping.Of<Population, PopulationV2>(
            population => new(population.Space, [.. population.Groups]),
            stored => new(stored.Space, [.. stored.Groups])),
        Mapping.Of<ScreenSetup, ScreenSetupV2>(
            setup => new(setup.Network, setup.Target, setup.Kind, [.. setup.Starts], setup.Readouts),
            stored => new(stored.Network, stored.Target, stored.Kind, [.. stored.Starts], stored.Readouts)),
        Mapping.Of<ScreenJob, ScreenJobV2>(
            job => new(job.Sets, job.Cells, job.Seed),
            stored => new(stored.Sets, stored.Cells, stored.Seed)),
    ];

    public static byte[] Pack(FateTally[] tallies)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (FateTally tally in tallies) tally.WriteTo(writer);
        return bytes.ToArray();
    }

    public static FateTally[] Unpack(byte[] bytes, ScreenJob job)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return Array.ConvertAll(job.Sets, _ => FateTally.ReadFrom(reader));
    }

    private sealed record StartGroupV2(int[] Genes, NetworkState[] Choices, double[] Weights);

    private sealed record PopulationV2(Pattern Space, StartGroup[] Groups);

    private sealed record ScreenSetupV2(BooleanNetwork Network, Pattern Target, PerturbationKind Kind, Population[] Starts, double[][] Readouts);

    private sealed record ScreenJobV2(int[][] Sets, int Cells, ulong Seed);
}
