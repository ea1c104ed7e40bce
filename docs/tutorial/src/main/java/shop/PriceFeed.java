package shop;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.io.IOException;
import java.time.Duration;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

@Component
@Profile("module")
class PriceFeed implements EngineModule {

    private final Exchange exchange;

    PriceFeed(Exchange exchange) {
        this.exchange = exchange;
    }

    @Override
    public void start(ModuleContext context) throws IOException {
        exchange.connect(); // the module has started when this method returns
        context.run("poll", task -> {
            do {
                exchange.poll(); // if this throws, the engine stops the module and starts it again
                task.heartbeat();
            } while (task.sleep(Duration.ofSeconds(1))); // false once a stop is asked for
        });
    }

    @Override
    public void stop(ModuleContext context) {
        exchange.disconnect(); // also after a crash, and after a start that failed
    }
}
