using PbnStac.Cli.Output;
using PbnStac.Control.Problems;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Cli.Options;

/// <summary>Turns a command's model, question and settings into what a run is asked to do.</summary>
internal static class RunRequests
{
    /// <exception cref="InputException">The question is bad, or the model is too large for the cluster that the command names.</exception>
    public static RunRequest Read(Invocation call, string modelPath, LoadedModel model, TrainingSettings settings, bool isForPlan = false)
    {
        // A model that the cluster would refuse is reported before the long search for its attractors.
        string modelName = Path.GetFileName(modelPath);
        if (ClusterOptions.AreUsed(call)) ClusterLimits.CheckGenes(modelName, model.Network);
        Problem problem = Activity.Run("Finding attractors", () => QuestionOptions.Read(call, model, isForPlan));
        return new RunRequest(modelName, call.Arguments, problem, settings, model.InitialStates);
    }
}
