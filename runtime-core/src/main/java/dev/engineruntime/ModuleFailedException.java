package dev.engineruntime;

import org.jspecify.annotations.Nullable;

/** A module failed under a fail-fast policy. The cause is what the module threw. */
public final class ModuleFailedException extends RuntimeException {

    private final transient EngineFailure failure;

    /** Takes the failure, and what the module threw, if it threw. */
    public ModuleFailedException(EngineFailure failure, @Nullable Throwable cause) {
        super(failure.toString(), cause);
        this.failure = failure;
    }

    /** The failure as reports show it. It is not serialized with the exception. */
    public EngineFailure failure() {
        return failure;
    }
}
