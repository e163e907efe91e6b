using PbnStac.Cli.Output;
using PbnStac.Control;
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
        var (problem, method) = Activity.Run("Finding attractors", () => call.Has(QuestionOptions.To) || call.Has(QuestionOptions.From)
            ? OneQuestion(call, model, settings, isForPlan)
            : AllPairs(call, model, settings));
        return new RunRequest(modelName, call.Arguments, problem, method, model.InitialStates);
    }

    private static (Problem, TrainingSettings) OneQuestion(Invocation call, LoadedModel model, TrainingSettings settings, bool isForPlan) =>
        settings.Preset == Preset.Sampled
            ? throw new InputException("--preset sampled trains for any pair, and takes no --from or --to. Train first, then ask with plan RUN.")
            : (QuestionOptions.Read(call, model, isForPlan), settings);

    /// <summary>Where the attractors are too many to list, pairs are drawn as training goes.</summary>
    private static (Problem, TrainingSettings) AllPairs(Invocation call, LoadedModel model, TrainingSettings settings)
    {
        Limits limits = LimitOptions.Read(call, model.Network, new Limits());
        ProblemBuilder builder = QuestionOptions.Builder(call, model.Network, limits, isForPlan: false);
        if (settings.Preset == Preset.Sampled) return (builder.Unlisted(), settings);
        if (builder.AllPairsIfFew() is { } listed) return (QuestionOptions.NeedsTwoAttractors(call, listed), settings);
        if (settings.Preset == Preset.Paper)
            throw new InputException("The model has too many attractors for the paper's method, which lists them all. "
                + "Leave out --preset paper to train on sampled pairs, or choose a condition with --inputs off or --set GENE=0.");

        Invocation.Note("The model has too many attractors to list, so the network is trained on sampled pairs.");
        return (builder.Unlisted(), TrainingOptions.Read(call, TrainingSettings.Sampled));
    }
}
