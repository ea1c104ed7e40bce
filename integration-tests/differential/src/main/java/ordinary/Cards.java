package ordinary;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import java.io.IOException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** A body that only Jackson 2 masks. */
@RestController
class Cards {

    @GetMapping("/cards/1")
    Card card() {
        return new Card("Ada", "4111111111111111");
    }

    @PostMapping("/cards")
    Card save(@RequestBody Card card) {
        return card;
    }

    record Card(
            String holderName,
            @JsonSerialize(using = LastFour.class) String cardNumber) {}

    static class LastFour extends JsonSerializer<String> {

        @Override
        public void serialize(String number, JsonGenerator json, SerializerProvider provider) throws IOException {
            json.writeString("****" + number.substring(number.length() - 4));
        }
    }
}
