using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Product.Tests.Cluster;

public sealed class RunFolderCommandTests
{
    [Fact]
    public async Task A_local_run_is_locked_outlives_a_kill_and_is_stopped_copied_and_deleted()
    {
        using var place = new TestCluster();
        const string Run = "runs/myeloid";
        string folder = place.Files.PathOf(Run);
        Task<Ran> RunAsync(params string[] arguments) => Tool.RunAsync(place.Local(arguments));
        Task PassesAsync(long updates) => Server.UntilAsync(
            () => Task.FromResult(RunFolder.IsRun(folder) && RunFolder.Load(folder).Checkpoint.Trainer.Updates > updates),
            () => $"a checkpoint after {updates} updates");

        Server first = place.Start(
            place.Local(["train", TestCluster.Model, "--threads", "1", .. TestCluster.Endless, .. TestCluster.Settings("checkpoint_seconds=1")]));
        await PassesAsync(0);
        Assert.Equal("training", (string?)(await RunAsync("status", Run)).Json["phase"]);
        foreach (string[] rival in (string[][])[["resume", Run], ["delete", Run], ["train", TestCluster.Model, "--out", Run, "--force"]])
        {
            Ran refused = await RunAsync(rival);
            Assert.Contains("Another process is writing", refused.Error, StringComparison.Ordinal);
            Assert.Equal(2, refused.Code);
        }

        first.Kill();
        Checkpoint kept = RunFolder.Load(folder).Checkpoint;
        JsonNode listed = Assert.Single((await RunAsync("runs")).Json["runs"]!.AsArray())!;
        Assert.Equal((Run, "stopped", kept.Trainer.Updates), ((string?)listed["run"], (string?)listed["phase"], (long)listed["saved_updates"]!));

        Server second = place.Start(place.Local("resume", Run, "--threads", "1"));
        await PassesAsync(kept.Trainer.Updates);
        Assert.Equal("stopped", (string?)(await RunAsync("stop", Run)).Json["phase"]);
        Assert.False((bool)(await second.EndAsync()).Json["finished"]!);
        Assert.Contains(kept.History[0], RunFolder.Load(folder).Checkpoint.History);

        Assert.Equal(0, (await RunAsync("fetch", Run, "--out", "copy")).Code);
        Assert.Equal(JsonFormat.Current.Write(RunFolder.Load(folder)), JsonFormat.Current.Write(RunFolder.Load(place.Files.PathOf("copy"))));
        string notes = place.Files.Write("copy/notes.txt", "mine");
        Assert.Equal((0, 0), ((await RunAsync("delete", Run)).Code, (await RunAsync("delete", "copy")).Code));
        Assert.False(Directory.Exists(folder));
        Assert.Equal([notes], Directory.GetFiles(place.Files.PathOf("copy")));
    }

    [Theory]
    [InlineData("There is no run folder", "status", "missing")]
    [InlineData("There is no run folder", "resume", "missing")]
    [InlineData("not a run folder", "delete", ".")]
    [InlineData("is damaged", "delete", "other")]
    [InlineData("needs --cluster", "resume", "other", "--detach")]
    public async Task What_is_no_run_is_refused_and_left_as_it_is(string message, params string[] arguments)
    {
        using var place = new TestCluster();
        Directory.CreateDirectory(place.Files.PathOf("other"));
        string manifest = place.Files.Write("other/run.json", "{ \"of\": \"another program\" }");

        Ran ran = await Tool.RunAsync(place.Local(arguments));

        Assert.Contains(message, ran.Error, StringComparison.Ordinal);
        Assert.Equal(2, ran.Code);
        Assert.Equal([place.Files.PathOf("other"), manifest], Directory.GetFileSystemEntries(place.Files.Root, "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("check MODEL")]
    [InlineData("status RUN")]
    [InlineData("plan RUN --from A1 --to A2 --alternatives 0")]
    [InlineData("report RUN --runs 10")]
    public async Task Commands_that_do_not_train_load_neither_Orleans_nor_TorchSharp(string command)
    {
        using ScratchFolder files = Release.FixtureTests.CopyOf("run-v1");
        string[] arguments = [.. command.Split(' ').Select(word => word switch { "MODEL" => TestCluster.Model, "RUN" => files.Root, _ => word })];
        var start = new ProcessStartInfo(Tool.Path, arguments);
        start.Environment["DOTNET_EnableEventPipe"] = "1";
        start.Environment["DOTNET_EventPipeConfig"] = "Microsoft-Windows-DotNETRuntime:8:4";
        start.Environment["DOTNET_EventPipeOutputPath"] = files.PathOf("loads.nettrace");
        Assert.Equal(0, (await Tool.RunAsync(start)).Code);

        byte[] trace = File.ReadAllBytes(files.PathOf("loads.nettrace"));
        string[] watched = ["System.CommandLine.dll", "Orleans.Core.Abstractions.dll", "Orleans.Serialization",
            "Microsoft.AspNetCore", "StackExchange", "TorchSharp.dll"];
        Assert.Equal(["System.CommandLine.dll"], watched.Where(name => trace.AsSpan().IndexOf(Encoding.Unicode.GetBytes(name)) >= 0));
    }
}
