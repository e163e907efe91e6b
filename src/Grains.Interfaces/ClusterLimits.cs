using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces;

/// <summary>What a cluster takes on; docs/cluster.md states the same figures.</summary>
internal static class ClusterLimits
{
    public const int RunsUnderWay = 8, RunsKept = 100, Genes = 2000, RequestBytes = 16 << 20;

    /// <summary>The memory of Redis and the learner in deploy/ follows from this.</summary>
    public const int CheckpointBytes = 200 << 20;

    public const int MessageBytes = 256 << 20;

    /// <exception cref="InputException">The request is too large, or a setting is out of range.</exception>
    public static void Check(RunRequest request)
    {
        request.Settings.Validate();
        CheckGenes(request.ModelName, request.Problem.Network);
        if (JsonFormat.Current.Write(request).Length is > RequestBytes and int bytes)
            throw new InputException($"A cluster takes up to {RequestBytes >> 20} MB for a model and its attractors, "
                + $"and {request.ModelName} needs {bytes >> 20} MB. Run it without --cluster.");
    }

    /// <exception cref="InputException">The model is too large.</exception>
    public static void CheckGenes(string modelName, BooleanNetwork network)
    {
        if (network.Size > Genes)
            throw new InputException(
                $"A cluster takes models of up to {Genes:N0} genes, and {modelName} has {network.Size:N0}. Run it without --cluster.");
    }
}
