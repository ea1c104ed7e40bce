package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;
import org.springframework.util.ClassUtils;

/** Any {@code Lifecycle} bean. It cannot say why it does not run, so it counts as dead if it ran before. */
final class LifecycleBean implements BackgroundWork.Adoptable {

    private final String name;
    private final Lifecycle bean;
    private final BooleanSupplier contextIsRunning;
    private volatile boolean seenRunning;
    private volatile boolean stoppedByEngine;

    LifecycleBean(String name, Lifecycle bean, BooleanSupplier contextIsRunning) {
        this.name = name;
        this.bean = bean;
        this.contextIsRunning = contextIsRunning;
    }

    @Override
    public String id() {
        return name;
    }

    @Override
    public String kind() {
        return "lifecycle";
    }

    @Override
    public String description() {
        return ClassUtils.getShortName(ClassUtils.getUserClass(bean));
    }

    @Override
    public WorkCondition condition() {
        // Read before and after, because the engine or the context may start or stop it in between.
        boolean expected = seenRunning && isExpectedToRun();
        if (bean.isRunning()) {
            seenRunning = true;
            return WorkCondition.ok();
        }
        return expected && isExpectedToRun()
                ? WorkCondition.dead("'" + name + "' stopped running, and nobody had asked it to", null)
                : WorkCondition.off("It has not been started, or was stopped on purpose");
    }

    @Override
    public void start() {
        if (!bean.isRunning()) {
            bean.start();
        }
        seenRunning = true;
        stoppedByEngine = false;
    }

    // The stop with a callback is preferred: some beans support no other, and only it says when the stop has ended.
    @Override
    public void stop() throws InterruptedException {
        stoppedByEngine = true;
        if (bean.isRunning() && bean instanceof SmartLifecycle smart) {
            CountDownLatch stopped = new CountDownLatch(1);
            smart.stop(stopped::countDown);
            stopped.await();
        } else {
            bean.stop();
        }
    }

    /** Looks right after Spring's start, so that a bean that dies before the first check has been seen running. */
    void contextStarted() {
        seenRunning = bean.isRunning();
        stoppedByEngine = stoppedByEngine && !seenRunning;
    }

    private boolean isExpectedToRun() {
        return !stoppedByEngine && contextIsRunning.getAsBoolean();
    }
}
