package dev.engineruntime.internal.config;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.Escalation;
import dev.engineruntime.GroupOptions;
import dev.engineruntime.RestartStrategy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The options that were set for one group. */
public final class GroupDraft implements GroupOptions {

    private final String key;
    private @Nullable RestartStrategy strategy;
    private @Nullable Budget budget;
    private @Nullable Escalation escalation;
    private @Nullable String parent;

    GroupDraft(String key) {
        this.key = key;
    }

    @Override
    public GroupOptions strategy(RestartStrategy value) {
        strategy = requireNonNull(value, "strategy");
        return this;
    }

    @Override
    public GroupOptions budget(int maxRestarts, Duration window) {
        budget = Budget.of(key, maxRestarts, window);
        return this;
    }

    @Override
    public GroupOptions escalation(Escalation value) {
        escalation = requireNonNull(value, "escalation");
        return this;
    }

    @Override
    public GroupOptions parent(String name) {
        parent = requireNonNull(name, "name");
        return this;
    }

    public Settings settings() {
        return new Settings(key, strategy, budget, escalation, parent);
    }

    /** What a group itself says; the rest comes from its ancestors. */
    public record Settings(
            String key,
            @Nullable RestartStrategy strategy,
            @Nullable Budget budget,
            @Nullable Escalation escalation,
            @Nullable String parent) {}
}
