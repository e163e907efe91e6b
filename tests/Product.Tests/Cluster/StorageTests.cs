using System.Text;
using Orleans.Storage;
using PbnStac.Grains;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

public sealed class StorageTests
{
    private readonly TaggedStorage storage = new();

    [Fact]
    public async Task An_activation_cannot_write_once_a_newer_one_has()
    {
        Stored<string> old = await ActivateAsync();
        await old.ChangeAsync(_ => "first");
        await (await ActivateAsync()).ChangeAsync(value => value + ", second");

        await Assert.ThrowsAsync<InconsistentStateException>(() => old.ChangeAsync(_ => "stale"));
        Assert.Equal("first, second", (await ActivateAsync()).Value);
    }

    [Fact]
    public async Task A_write_whose_answer_is_lost_can_be_made_again()
    {
        Stored<string> stored = await ActivateAsync();
        storage.LosesAnswer = true;
        await Assert.ThrowsAsync<TimeoutException>(() => stored.ChangeAsync(_ => "first"));
        Assert.Null(stored.Value);

        storage.LosesAnswer = false;
        await stored.ChangeAsync(_ => "second");
        Assert.Equal("second", (await ActivateAsync()).Value);
    }

    [Fact]
    public async Task The_first_format_is_read_and_a_newer_one_refused()
    {
        storage.Bytes = new(Encoding.UTF8.GetBytes($$"""{ "version": 1, "writer": "{{Guid.Empty}}", "value": "kept" }"""));
        Assert.Equal("kept", (await ActivateAsync()).Value);
        storage.Bytes = new(Encoding.UTF8.GetBytes("""{ "version": 999, "anything": [] }"""));
        Assert.Contains("newer format", (await Assert.ThrowsAsync<InputException>(ActivateAsync)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("..")]
    [InlineData("../../up")]
    [InlineData("a/b")]
    [InlineData(@"C:\run")]
    [InlineData("-rf")]
    [InlineData("run\"} 1\n")]
    [InlineData("細胞*")]
    public void A_name_that_could_reach_elsewhere_is_refused_or_made_safe(string text)
    {
        Assert.Throws<InputException>(() => RunName.Checked(text));
        Assert.Matches(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,59}\z", RunName.From(text));
        Assert.True(RunName.IsValid($"{RunName.From(text + new string('x', 100))}-{ClusterLimits.RunsKept}"));
    }

    [Fact]
    public void A_silo_of_a_release_with_other_messages_has_no_duty()
    {
        var duty = new SiloDuty(Role.Simulator, 4);
        Assert.Equal(duty, SiloDuty.Of(duty.SiloName("host-1")));
        Assert.All(["simulator/4/host-1", "simulator/4/host-1/v999", null], name => Assert.Equal(SiloDuty.None, SiloDuty.Of(name)));
    }

    private async Task<Stored<string>> ActivateAsync()
    {
        var stored = new Stored<string>(storage, GrainId.Create("run", "a"));
        await stored.LoadAsync();
        return stored;
    }

    /// <summary>One value with an ETag, as Orleans's storage providers keep it.</summary>
    private sealed class TaggedStorage : IGrainStorage
    {
        private string? tag;

        public StoredBytes? Bytes { get; set; }

        public bool LosesAnswer { get; set; }

        public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            (grainState.State, grainState.ETag, grainState.RecordExists) = ((T)(object)Bytes!, tag, Bytes is not null);
            return Task.CompletedTask;
        }

        public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            if (grainState.ETag != tag) throw new InconsistentStateException("The tag has changed.");
            (Bytes, tag) = ((StoredBytes)(object)grainState.State!, Guid.NewGuid().ToString());
            grainState.ETag = LosesAnswer ? throw new TimeoutException() : tag;
            return Task.CompletedTask;
        }

        public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) => throw new NotSupportedException();
    }
}
