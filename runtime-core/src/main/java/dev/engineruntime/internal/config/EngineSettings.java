package dev.engineruntime.internal.config;

import dev.engineruntime.internal.host.LiveWhenFailed;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the whole runtime.
 *
 * @param maxDynamicModules zero where dynamic modules are off
 * @param requestTimeout zero where there is no server
 */
public record EngineSettings(
        FailurePolicy policy,
        ModuleDraft defaults,
        GroupDraft.Settings root,
        Map<String, GroupDraft.Settings> groups,
        boolean concurrent,
        int maxDynamicModules,
        int checkConcurrency,
        int storyCapacity,
        LiveWhenFailed liveWhenFailed,
        Duration stallTimeout,
        Duration drainDelay,
        Duration requestTimeout,
        DrainTimeouts drainTimeouts,
        boolean refuseRequests,
        @Nullable Long randomSeed) {}
