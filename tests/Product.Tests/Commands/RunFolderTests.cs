using System.Diagnostics;
using System.Text.Json.Nodes;
using PbnStac.Storage;
using static PbnStac.Product.Tests.Commands.Results;

namespace PbnStac.Product.Tests.Commands;

public sealed class RunFolderTests(TrainedRun trained) : IClassFixture<TrainedRun>, IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_default_settings_reach_the_examples_optimum()
    {
        JsonNode result = trained.Result;
        Assert.Equal((6, 0), (result.Number("attractors"), result.Number("refined", "failure_rate")));
        Assert.Equal(1, result.Number("refined", "mean_length") / 1.0625, 0.01);
        Assert.Equal(1, result.Number("network", "mean_length") / 1.0625, 0.03);
        Assert.InRange(result.Number("network", "failure_rate"), 0, 0.005);
    }

    [Theory]
    [InlineData("refined")]
    [InlineData("network")]
    public async Task A_moved_run_is_evaluated_without_its_model(string agent)
    {
        JsonNode result = (await Tool.RunAsync("evaluate", Copy(), "--agent", agent, "--runs", "1000", "--json")).Json;
        Assert.Equal((30, 30_000), (result.Number("pairs"), result.Number("runs")));
        Assert.Equal(trained.Result.Number(agent, "mean_length"), result.Number("mean_length"), 0.02);
    }

    [Fact]
    public async Task A_moved_run_gives_plans_and_searches_again_for_other_limits()
    {
        string[] question = ["plan", Copy(), "--from", "A1", "--to", "EKLF=1", "--alternatives", "0", "--json"];
        JsonNode stored = (await Tool.RunAsync(question)).Json;
        string used = stored.Texts("plans", "0", "steps", "0", "flips")[0];
        Ran limited = await Tool.RunAsync([.. question, "--forbid", used, "--max-flips", "2"]);
        Assert.Contains("search is made again", limited.Error, StringComparison.Ordinal);
        Assert.All([stored, limited.Json], result => Assert.Equal(1, result.Number("plans", "0", "success", "estimate")));
        Assert.All(limited.Json.Items("plans", "0", "steps"),
            step => Assert.True(step.Texts("flips") is { Length: <= 2 } flips && !flips.Contains(used)));
        (await Tool.RunAsync([.. question, "--set", "PU1=0"])).AssertRefused("--set");
    }

    [Theory]
    [InlineData("run.json", "delete", "not a run folder")]
    [InlineData("run.json", "cut", "damaged")]
    [InlineData("run.json", "{}", "damaged")]
    [InlineData("run.json", "{\"format\":\"pbnstac-run\",\"version\":999}", "newer format (version 999")]
    [InlineData("run.json",
        "{\"format\":\"pbnstac-run\",\"version\":1,\"request\":\"../other.json\",\"checkpoint\":\"\",\"result\":null}", "damaged")]
    [InlineData("request-*", "delete", "is missing")]
    [InlineData("checkpoint-*", "cut", "damaged")]
    [InlineData("checkpoint-*", "change", "damaged")]
    [InlineData("result-*", "", "damaged")]
    public async Task A_damaged_run_gives_one_message_and_exit_code_2(string part, string harm, string cause)
    {
        string run = Copy(), file = Directory.GetFiles(run, part).Single(), text = File.ReadAllText(file);
        File.WriteAllText(file, harm switch { "cut" => text[..(text.Length / 2)], "change" => text.Replace('A', 'B'), _ => harm });
        if (harm == "delete") File.Delete(file);
        (await Tool.RunAsync("evaluate", run)).AssertRefused(run, cause);
        (await Tool.RunAsync("plan", run, "--from", "A1", "--to", "A2")).AssertRefused(run, cause);
    }

    [Fact]
    public async Task A_run_is_replaced_only_when_that_is_asked_for_and_other_files_never()
    {
        string run = Copy(), notes = folder.Write("run/notes.txt", "mine"), model = Repository.Example("fate-switch.bnet");
        string[] before = Contents(run);
        (await Tool.RunAsync("train", model, "--out", run)).AssertRefused("--force");
        (await Tool.RunAsync("train", model, "--out", run, "--force", "--to", "Nerve=1")).AssertRefused("Nerve");
        (await Tool.RunAsync("train", model, "--out", folder.Root, "--force")).AssertRefused("other files");
        (await Tool.RunAsync("train", model, "--out", notes, "--force")).AssertRefused("is a file");
        (await Tool.RunAsync("evaluate", run, "--policy", Path.Combine(run, "run.json"))).AssertRefused("run.json");
        Assert.Equal(before, Contents(run));

        Assert.Equal(0, (await Tool.RunAsync(["train", model, "--out", run, "--force", .. Brief])).Code);
        Assert.Equal(("fate-switch.bnet", "mine"), (RunFolder.Load(run).Request.ModelName, File.ReadAllText(notes)));
    }

    [Fact]
    public async Task A_run_can_be_read_while_it_is_being_saved()
    {
        string run = Copy();
        RunData data = RunFolder.Load(run);
        data = data with { Checkpoint = data.Checkpoint with { Trainer = new(0, [], [], [], new()), Stopping = new() } };
        Task saving = Task.Run(() => Enumerable.Range(0, 40).ToList()
            .ForEach(round => RunFolder.Save(run, data with { Checkpoint = data.Checkpoint with { Round = round } })),
            TestContext.Current.CancellationToken);
        try
        {
            while (!saving.IsCompleted) Assert.Equal("myeloid.bnet", RunFolder.Load(run).Request.ModelName);
        }
        finally
        {
            await saving;
        }
    }

    [Fact]
    public async Task Ctrl_C_keeps_the_best_so_far()
    {
        // A test runner may have been started with the signal ignored, which its children would inherit.
        string run = folder.PathOf("run");
        string[] endless = ["good_enough=-1", "patience=0", "max_updates=100000000", "checkpoint_seconds=0.5", "hidden=32"];
        Process training = Tool.Start(new ProcessStartInfo(
            Repository.Program("env"), ["--default-signal=INT", Tool.Path, "train", Myeloid, "--out", run,
                "--json", .. endless.SelectMany(setting => new[] { "--setting", setting })]));
        string id = $"{training.Id}";
        Task<Ran> ending = Tool.FinishAsync(training);
        try
        {
            while (!ending.IsCompleted && !(RunFolder.IsRun(run) && RunFolder.Load(run).Checkpoint is { IsSearchDone: true, Trainer.Updates: > 0 }))
                await Task.Delay(200, TestContext.Current.CancellationToken);
        }
        finally
        {
            if (!ending.IsCompleted) await Tool.RunAsync(new ProcessStartInfo(Repository.Program("sh"), ["-c", $"kill -INT {id}"]));
        }

        JsonNode result = (await ending).Json;
        Assert.False((bool)result.At("finished"));
        Assert.Equal(result.Number("updates"), RunFolder.Load(run).Checkpoint.Trainer.Updates);
        JsonNode later = (await Tool.RunAsync("evaluate", run, "--json")).Json;
        Assert.Equal(0, later.Number("failure_rate"));
        Assert.Equal(1.0625, later.Number("mean_length"), 0.02);
    }

    public void Dispose() => folder.Dispose();

    private static string[] Contents(string run) => [.. Directory.GetFiles(run).Order(StringComparer.Ordinal).Select(File.ReadAllText)];

    private string Copy() => trained.CopyTo(folder.PathOf("run"));
}
