package dev.engineruntime.internal.engine;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.config.HookObserver;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the surroundings lend a runtime.
 *
 * @param clock is absent for the system's
 * @param executor is absent for a pool of platform threads
 * @param owner carries out a {@code shutdown} escalation, on a thread of its own
 */
public record Host(
        @Nullable EngineClock clock,
        @Nullable Executor executor,
        HookObserver observer,
        BiConsumer<Engine, EngineFailure> owner) {}
