package dev.engineruntime.internal.config;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.host.HostedEngine;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a host lends a runtime.
 *
 * @param clock is absent for the system's
 * @param owner carries out a {@code shutdown} escalation, on a thread of its own
 */
public record HostServices(
        @Nullable EngineClock clock, HookObserver observer, BiConsumer<HostedEngine, EngineFailure> owner) {}
