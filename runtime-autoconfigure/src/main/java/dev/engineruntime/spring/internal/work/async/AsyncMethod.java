package dev.engineruntime.spring.internal.work.async;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.threads.StackReader;
import dev.engineruntime.spring.internal.watch.JvmWork;
import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** One {@code @Async} method, with its overloads. A run is a call, from when the executor's thread begins it. */
final class AsyncMethod implements JvmWork {

    static final String KIND = "async";

    private final String id;
    private final Method method;
    private final WorkRuns runs = WorkRuns.create();
    private volatile boolean called;

    AsyncMethod(String id, Method method) {
        this.id = id;
        this.method = method;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The caller gets the method's own future.
    @Nullable
    Object record(MethodInvocation call) throws Throwable {
        called = true;
        WorkRuns.Run run = runs.begin();
        Object result;
        try {
            result = call.proceed();
        } catch (Throwable thrown) {
            run.failed(thrown);
            throw thrown;
        }
        if (result instanceof CompletableFuture<?> future) {
            run.detach();
            future.whenComplete((value, thrown) -> {
                if (thrown == null) {
                    run.succeeded();
                } else {
                    run.failed(thrown);
                }
            });
        } else {
            run.succeeded();
        }
        return result;
    }

    boolean wasCalled() {
        return called;
    }

    /** Whether {@code engine.watch.ignore} names the method, so that an endless loop in it is not a slow run. */
    boolean isIgnoredBy(StackReader stacks) {
        return stacks.ignores(method.getDeclaringClass().getName(), method.getName());
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public String description() {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName();
    }

    @Override
    public WorkRuns runs() {
        return runs;
    }

    @Override
    public WorkCondition condition() {
        return WorkCondition.ok();
    }
}
