package example

import java.util.concurrent.atomic.AtomicBoolean
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import org.springframework.boot.autoconfigure.SpringBootApplication
import org.springframework.boot.runApplication
import org.springframework.scheduling.annotation.EnableScheduling
import org.springframework.scheduling.annotation.Scheduled

@SpringBootApplication(proxyBeanMethods = false)
@EnableScheduling
class Jobs {
    private val hung = AtomicBoolean()

    @Scheduled(fixedDelay = 200)
    suspend fun hangsOnce() {
        if (!hung.getAndSet(true)) awaitCancellation()
        println("the job runs again")
    }

    @Scheduled(fixedRate = 200)
    suspend fun throws() {
        delay(10)
        error("after it had suspended")
    }
}

fun main(args: Array<String>) {
    runApplication<Jobs>(*args)
}
