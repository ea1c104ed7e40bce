package dev.engineruntime.internal.host;

import org.jspecify.annotations.Nullable;

/** Is told of each start, stop and check, on the thread that runs it. */
@FunctionalInterface
public interface HookObserver {

    HookObserver NONE = (hook, kind, roleId, moduleId, onThisThread) -> thrown -> {};

    /**
     * Is called just before the hook.
     *
     * @param onThisThread whether the span also ends on the calling thread
     */
    Span begin(String hook, ModuleKind kind, String roleId, String moduleId, boolean onThisThread);

    /** One call of a hook. */
    @FunctionalInterface
    interface Span {

        void end(@Nullable Throwable thrown);
    }
}
