using PbnStac.Benchmarks;
using PbnStac.Benchmarks.Suites;

Dictionary<string, (string About, Action<Bench> Run)> suites = new()
{
    ["training"] = ("the paper's models, three seeds each, replayed by the oracle", TrainingSuites.PaperModels),
    ["optima"] = ("every published model with a known optimum", TrainingSuites.KnownOptima),
    ["oscillating"] = ("training on published models that oscillate", TrainingSuites.Oscillating),
    ["attractors"] = ("every published model, with inputs free", bench => AttractorSuite.Run(bench, "free")),
    ["inputs-off"] = ("the same with inputs off", bench => AttractorSuite.Run(bench, "off")),
    ["pairs"] = ("distant pairs of fixed points in large models, beside the oracle's greedy search", PairSuite.Listed),
    ["fresh-pairs"] = ("the same for pairs and deep puzzles that are drawn anew", PairSuite.Fresh),
    ["controls"] = ("control sets that other tools published", ControlSuite.PublishedCases),
    ["holds"] = ("control sets on every published model, tried by the judge", ControlSuite.OtherModels),
    ["screen"] = ("the speed of screens on the prostate model, beside the judge's", ScreenSuite.Speed),
    ["screened"] = ("screens of every published model, tried by the judge", ScreenSuite.Agreement),
    ["puzzles"] = ("planted three-step strategies in large models", PlanningSuites.Puzzles),
    ["targets"] = ("marker targets, beside GATTACA and CABEAN", PlanningSuites.Targets),
    ["methods"] = ("search alone, the network alone and both, at equal time", MethodSuite.Run),
    ["paper"] = ("the paper's preset beside the paper's results, replayed by the oracle", PaperSuite.Run),
    ["epb"] = ("attractors that are first met late, with and without the boost", PaperSuite.Boost),
    ["sampled"] = ("the network alone on fresh pairs of large models, beside greedy search", SampledSuite.NetworkAlone),
    ["guided"] = ("plan with and without that network", SampledSuite.GuidedSearch),
    ["sampled-holds"] = ("both with temporary holds, tried by the judge", SampledHoldsSuite.Run),
    ["simulators"] = ("the same updates with the examples of more simulators", SampledSuite.Simulators),
    ["speed"] = ("kernels and commands against the oracle", SpeedSuite.Run),
    ["profile"] = ("where the time of a bit-sliced batch goes", ProfileSuite.Run),
};

if (args is not [string name, string folder, .. var only] || !suites.TryGetValue(name, out var suite)
    || !Directory.Exists(Path.Combine(folder, "models")))
{
    Console.Error.WriteLine("Usage: dotnet run --project benchmarks -- SUITE FOLDER [NAME ...]");
    Console.Error.WriteLine("FOLDER holds models/ and tools/oracle.cpp; see docs/benchmarks.md. NAMEs keep only the files that start so. Suites:");
    foreach (var (key, (about, _)) in suites) Console.Error.WriteLine($"  {key,-15}{about}");
    return 2;
}

using var bench = new Bench(Path.GetFullPath(folder), only);
suite.Run(bench);
return 0;
