package dev.engineruntime.spring.internal.story;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.spring.EngineAutoConfiguration;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.support.GenericApplicationContext;

/** An application for a JVM of its own, with one module. Letters on its standard input tell it what to do. */
public final class RecordedApplication implements EngineModule {

    private final List<long[]> hoard = new ArrayList<>();
    private volatile ModuleContext context;
    private volatile boolean crashes;
    private volatile boolean hangsInStop;
    private volatile boolean hangsInDestroy;

    public static void main(String[] arguments) throws IOException {
        RecordedApplication module = new RecordedApplication();
        new SpringApplicationBuilder(EngineAutoConfiguration.class)
                .web(WebApplicationType.NONE)
                .initializers((GenericApplicationContext beans) -> {
                    beans.registerBean("pool", DisposableBean.class, () -> module::destroyPool);
                    beans.registerBean("relay", RecordedApplication.class, () -> module);
                })
                .run(arguments);
        for (int order = System.in.read(); order >= 0; order = System.in.read()) {
            module.obey((char) order);
        }
        // The test has gone.
        Runtime.getRuntime().halt(1);
    }

    @Override
    public void start(ModuleContext given) throws IOException {
        context = given;
        if (crashes) {
            throw new IOException("refused ".repeat(200));
        }
    }

    @Override
    public void stop(ModuleContext given) throws InterruptedException {
        if (hangsInStop) {
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private void destroyPool() throws InterruptedException {
        if (hangsInDestroy) {
            System.out.println("The pool hangs");
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private void obey(char order) {
        if (order == 'c') {
            crashes = true;
            context.fail(new IOException("refused"));
        } else if (order == 'h' || order == 'd') {
            hangsInStop = order == 'h';
            hangsInDestroy = order == 'd';
            System.exit(0);
        }
        while (order == 'f') {
            hoard.add(new long[4096]);
        }
    }
}
