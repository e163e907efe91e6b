using System.Text;
using Orleans.Storage;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

public sealed class StorageTests
{
    private const string Key = "run/a";

    private readonly LossyStore storage = new();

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
        await Assert.ThrowsAsync<OrleansException>(() => stored.ChangeAsync(_ => "first"));
        Assert.Null(stored.Value);

        storage.LosesAnswer = false;
        await stored.ChangeAsync(value => value + ", second");
        Assert.Equal("first, second", (await ActivateAsync()).Value);
    }

    [Fact]
    public async Task The_first_format_is_read_and_a_newer_or_damaged_one_refused()
    {
        await storage.OverwriteAsync($$"""{ "version": 1, "writer": "{{Guid.Empty}}", "value": "kept" }""");
        Assert.Equal("kept", (await ActivateAsync()).Value);
        await storage.OverwriteAsync("""{ "version": 999, "anything": [] }""");
        Assert.Contains("newer format", (await Assert.ThrowsAsync<InputException>(ActivateAsync)).Message, StringComparison.Ordinal);
        await storage.OverwriteAsync("""{ "version": 1, "wri""");
        Assert.Contains("run/a is damaged", (await Assert.ThrowsAsync<InputException>(ActivateAsync)).Message, StringComparison.Ordinal);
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
        var stored = new Stored<string>(storage, Key);
        await stored.LoadAsync();
        return stored;
    }

    /// <summary>A store of records whose answers can be lost on the way back.</summary>
    private sealed class LossyStore : IRecordStore
    {
        private readonly MemoryStore inner = new();

        public bool LosesAnswer { get; set; }

        public bool IsDurable => true;

        public async Task OverwriteAsync(string json) =>
            await inner.TryReplaceAsync(Key, (await inner.ReadAsync(Key))?.Tag, new TaggedRecord(json, Encoding.UTF8.GetBytes(json)), [], []);

        public Task<TaggedRecord?> ReadAsync(string key) => inner.ReadAsync(key);

        public async Task<bool> TryReplaceAsync(string key, string? tag, TaggedRecord? next, StoredPart[] added, StoredPart[] dropped)
        {
            bool isReplaced = await inner.TryReplaceAsync(key, tag, next, added, dropped);
            return LosesAnswer ? throw new OrleansException("The answer is lost.") : isReplaced;
        }

        public Task<StoredPart> PutAsync<T>(T value, bool isMoved, CancellationToken cancel) where T : class => throw new NotSupportedException();

        public Task<T?> GetAsync<T>(StoredPart part, CancellationToken cancel) where T : class => throw new NotSupportedException();

        public Task CheckRoomAsync(int runs) => throw new NotSupportedException();
    }
}
